/* The editor's state and its main loop. Each part keeps its own state in a type of its own,
 * which is gathered here. Private to ui/. */
#ifndef PLEACH_EDITOR_EDITOR_H
#define PLEACH_EDITOR_EDITOR_H

#include "model/support/array.h"
#include "ui/editor/background.h"
#include "ui/editor/bindings.h"
#include "ui/editor/clipboard.h"
#include "ui/editor/complete.h"
#include "ui/editor/find.h"
#include "ui/editor/jumps.h"
#include "ui/editor/spelling.h"
#include "ui/editor/tour.h"

/* What later folders add to the editor, which reaches them through this table alone. */
typedef struct {
    const EditorCommand *commands; /* ends with an entry that has no help */
    /* The split view; leaving it without applying is action_cancelled. */
    bool (*decide)(Editor *editor, Merge *const *merges, size_t count, Error *error);
    /* Asks about the conflicts that a file is opened with. */
    bool (*offer_conflicts)(Editor *editor, Error *error);
    /* One round with the peers; true if the screen has changed. */
    bool (*sync)(Editor *editor);
} EditorFeatures;

struct Editor {
    const EditorFeatures *features;
    const Session *session;
    const Host *host;
    Keymap bindings;

    ARRAY(Sheet *) sheets; /* owned */
    Sheet *sheet;          /* the one shown; NULL while none is open */
    bool is_done;          /* ends the innermost editor_loop */
    bool is_revising;      /* the sheet is the result of a conflict, and not among `sheets` */
    bool keeps_revision;   /* it was left by saving */
    bool has_warned_of_journal;
    bool selects;                            /* the running motion has Shift */
    uint64_t last_key_time, last_click_time; /* by terminal_milliseconds */
    size_t fill_width;                       /* 0 until one is chosen */

    char message[ERROR_MESSAGE_SIZE]; /* until the next key */
    Style message_style;
    Pen cursor;       /* where it was last painted; its row is negative if out of sight */
    int covered_rows; /* of the text, by a list that must not hide the cursor */
    bool shows_tree;  /* beside the text */

    Background background;
    Clipboard clipboard;
    Completion completion;
    Finder finder;
    Jumps jumps;
    Spelling spelling;
    TourStep tour;
};

static inline Document *editor_document(const Editor *editor)
{
    return &editor->sheet->document;
}

/* Takes the terminal, with no sheet open. After a failure there is nothing to close. */
bool editor_open(Editor *editor, const EditorFeatures *features, const Session *session,
                 Error *error);
/* Leaves what is unsaved in the journals, and gives the terminal back. */
void editor_close(Editor *editor);

/* These replace the message. An error without words leaves it. */
void editor_say(Editor *editor, Style style, const char *format, ...) PRINTF_LIKE(3, 4);
void editor_say_error(Editor *editor, const Error *error);

/* Paints the screen, and brings the journal up to date. */
void editor_show(Editor *editor);
/* Reads and carries out keys until is_done, or until the terminal is lost. */
void editor_loop(Editor *editor);
/* Runs the loop on a sheet that belongs to no file, and stays the caller's. Returns whether the
 * person wants its text kept. */
bool editor_revise(Editor *editor, Sheet *sheet);
/* Refuses a command that does not apply to the sheet. */
bool editor_run_command(Editor *editor, const EditorCommand *command, Error *error);

#endif
