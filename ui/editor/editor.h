/* The editor's state, and what its parts ask of each other. Private to ui/. */
#ifndef PLEACH_EDITOR_EDITOR_H
#define PLEACH_EDITOR_EDITOR_H

#include "model/edit/completion.h"
#include "model/edit/search.h"
#include "ui/editor/action.h"
#include "ui/editor/host.h"
#include "ui/editor/session.h"
#include "ui/editor/sheet.h"
#include "ui/editor/spelling.h"
#include "ui/screen/job.h"
#include "ui/screen/keys.h"
#include "ui/screen/paint.h"

typedef enum {
    FOR_ANY_SHEET = 0,
    NEEDS_XML = 1,
    NEEDS_FILE = 2, /* not while the result of a conflict is edited */
    IS_MOTION = 4,  /* with Shift it selects; it is not in the palette */
} Needs;

typedef struct {
    const char *name;
    const char *keys; /* their names, separated by spaces */
    Action *run;      /* NULL in a heading, which has only `help` */
    unsigned needs;
    const char *help;
} EditorCommand;

typedef struct {
    Key key;
    const EditorCommand *command; /* NULL unbinds the key */
} Binding;

/* The names that could go at the cursor. */
typedef struct {
    Blank blank;
    Completions list;
    Offsets shown; /* indices of the names; none while the list is closed */
    size_t chosen, top;
    bool is_engaged; /* asked for, or moved in, so Enter is its own */
} Completion;

typedef enum { TOUR_OVER, TOUR_LOCK, TOUR_UPDATE, TOUR_COMMIT, TOUR_DONE } TourStep;

/* What later folders add to the editor, which reaches them through this table alone. */
typedef struct {
    const EditorCommand *commands; /* ends with an entry that has no help */
    /* The split view; false if the person left without applying. */
    bool (*decide)(Editor *editor, Merge *const *merges, size_t count);
    /* Asks about the conflicts that a file is opened with. */
    bool (*offer_conflicts)(Editor *editor, Error *error);
    /* One round with the peers; true if the screen has changed. */
    bool (*sync)(Editor *editor);
} EditorFeatures;

struct Editor {
    const EditorFeatures *features;
    const Session *session;
    const Host *host;
    ARRAY(Sheet *) sheets;
    Sheet *sheet;
    ARRAY(Binding) bindings; /* later ones win */
    bool is_done;
    bool is_revising; /* the sheet is the result of a conflict */
    bool keeps_revision;
    bool has_warned_of_journal;
    bool shows_tree; /* beside the text */
    bool selects;    /* the running motion has Shift */

    char message[ERROR_MESSAGE_SIZE];
    Style message_style;
    Pen cursor;
    int covered_rows; /* of the text, by a list that must not hide the cursor */

    Buffer clipboard;
    Encoding clipboard_encoding; /* that its stand-ins belong to */
    const Sheet *cut_from;
    size_t cut_identity;

    Buffer pattern, replacement;
    SearchMode search_mode;
    Search *search; /* while its matches are shown */

    Completion completion;
    Spelling spelling;
    size_t fill_width;   /* 0 until one is chosen */
    Strings trail_paths; /* where links were followed from */
    Offsets trail_offsets;

    Job job;
    const Sheet *job_sheet;
    size_t job_operations;
    uint64_t last_key_time, last_tick, last_survey, last_fetch;
    uint64_t last_click_time;

    TourStep tour;
};

static inline Document *current(const Editor *editor)
{
    return &editor->sheet->document;
}

/* For an action that the user backed out of. Always false. */
static inline bool cancelled(Error *error)
{
    *error = (Error){.kind = ERROR_REFUSED};
    return false;
}

/* editor.c */
void editor_say(Editor *editor, Style style, const char *format, ...) PRINTF_LIKE(3, 4);
void editor_say_error(Editor *editor, const Error *error);
/* Paints the screen, and brings the journal up to date. */
void editor_show(Editor *editor);
/* Reads and carries out keys until is_done. */
void editor_loop(Editor *editor);
bool editor_run_command(Editor *editor, const EditorCommand *command, Error *error);

#endif
