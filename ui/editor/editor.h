/* The editor's state, and what its parts ask of each other. Private to ui/. */
#ifndef PLEACH_EDITOR_H
#define PLEACH_EDITOR_H

#include "model/edit/completion.h"
#include "model/edit/search.h"
#include "ui/editor/spelling.h"
#include "ui/editor/text_view.h"
#include "ui/screen/job.h"
#include "ui/screen/widgets.h"

/* A refusal or failure is shown on the hint line; one with an empty message is not. */
typedef bool Action(Editor *editor, Error *error);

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

struct Editor {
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
void say(Editor *editor, Style style, const char *format, ...) PRINTF_LIKE(3, 4);
void say_error(Editor *editor, const Error *error);
/* Reads and carries out keys until is_done. */
void editor_loop(Editor *editor);
bool run_command(Editor *editor, const EditorCommand *command, Error *error);

/* commands.c: the one table behind keys, palette and help. It ends with an entry that has no help.
 */
extern const EditorCommand EDITOR_COMMANDS[];
const EditorCommand *command_named(const char *name);
bool bind_keys(Editor *editor, Error *error);
const EditorCommand *command_for_key(const Editor *editor, Key key);
/* Appends the first key that runs a command; false if there is none. */
bool add_key_of(const Editor *editor, const char *name, NameLength length, Buffer *out);

/* preferences.c */
enum { WIDEST_FILL = 10000 };
bool parse_width(const char *value, size_t widest, size_t *width, Error *error);

/* screen.c */
/* The screen above the status line, and the part of that which the text has. */
Area work_area(void);
Area text_area(const Editor *editor);
void paint_editor(void *context);
/* The status line alone. */
void paint_status(Editor *editor);
Backdrop editor_backdrop(Editor *editor);

/* files.c */
bool open_file(Editor *editor, const FileToEdit *file, Error *error);
bool save_sheet(Editor *editor, Sheet *sheet, Error *error);
/* Takes in a change that another program has made to the file. */
bool catch_up_with_disk(Editor *editor, Sheet *sheet, Error *error);
void close_sheet(Editor *editor, Sheet *sheet);

/* journal.c */
void write_journal(Editor *editor, Sheet *sheet);
void discard_journal(Editor *editor, Sheet *sheet);
/* Removes the content that journals with this key began from, unless one was left for later. */
void discard_base(Editor *editor, const Sheet *sheet, uint64_t key);
bool offer_recovery(Editor *editor, Sheet *sheet, Error *error);

/* background.c: does what is due while no key is waiting; returns the milliseconds until more is.
 */
int work_while_idle(Editor *editor, bool *has_news);
/* Whether the sheet has no draft, so that it can be merged or saved without a word to the user. */
bool is_at_rest(Editor *editor);
/* Looks at the sheet now, and waits for the findings. */
bool examine_now(Editor *editor, Error *error);
/* Runs work in the background while the screen says so; Esc stops it. */
bool wait_for_work(Editor *editor, const char *activity, Work work, void *context, Buffer *result,
                   Error *error);

/* merging/together.c: one round of live syncing; returns whether the screen has changed. */
bool sync_live(Editor *editor);
/* merging/together.c: if git has left conflicts in the sheet, offers the split view. */
bool offer_git_conflicts(Editor *editor, Error *error);

/* motion.c */
bool move_to(Editor *editor, size_t offset, Error *error);
bool handle_mouse(Editor *editor, Error *error);

/* edits.c */
bool paste_text(Editor *editor, Slice text, Error *error);

/* find.c */
void find_visible(void *context, Span visible, Spans *found);

/* complete.c: each key is offered to the list first, and the list follows those it does not take.
 */
bool completion_takes(Editor *editor, Key key);
void follow_with_completions(Editor *editor, Key key);
/* Reads the schema for completion, unless that is done. */
void load_schema(Editor *editor);
void paint_completions(Editor *editor, Area area);

/* The actions. */
Action wrap_in_element, rename_element, unwrap, split, join, duplicate, drag_up, drag_down,
    toggle_comment, reindent, refill, refill_to, indent, outdent, complete, fix_encoding;
Action grow, go_to_matching_tag, go_to_parent, go_to_next_sibling, go_to_previous_sibling,
    toggle_fold, unfold_all, go_to_next_error, go_to_previous_error;
Action move_left, move_right, move_up, move_down, move_word_left, move_word_right, move_home,
    move_end, move_page_up, move_page_down, move_top, move_bottom, select_all, toggle_wrap, redraw,
    go_to, escape;
Action new_line, delete_back, delete_forward, delete_word_back, delete_word_forward, undo, redo,
    cut, copy, paste;
Action follow_link, go_back, spell, toggle_spelling;
Action find, find_in_book, find_next, find_previous, replace;
Action save, save_all, save_as, open_picker, next_file, close_file, quit, suspend;
Action show_palette, show_help;
Action show_tree, keep_tree, update, commit, show_changes, show_history, resolve_conflicts,
    go_to_next_review, go_to_previous_review;

#endif
