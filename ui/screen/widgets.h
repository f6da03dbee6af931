/* Small things that take over the keyboard until they are answered. Each paints over a backdrop. */
#ifndef PLEACH_SCREEN_WIDGETS_H
#define PLEACH_SCREEN_WIDGETS_H

#include "model/support/buffer.h"
#include "ui/screen/keys.h"
#include "ui/screen/paint.h"

/* Paints the whole screen but does not show it. The last row will be painted over. */
typedef struct {
    void (*paint)(void *context);
    void *context;
} Backdrop;

/* "key meaning" pairs separated by two spaces; the keys are stressed. Pairs that do not fit are
 * left out. */
void widget_paint_hints(Pen pen, const char *hints);

/* Wraps a message over the last rows of the screen, up to `last_row`. Returns its first row. */
int widget_paint_message(int last_row, const char *message, Style style);

typedef struct Prompt Prompt;
struct Prompt {
    const char *label;
    const char *hints; /* at the right end, if there is room; may be NULL */
    Buffer text;       /* the caller's; what it holds at first is replaced by typing */
    Backdrop backdrop;
    /* Both may be NULL. `on_key` sees each key first, and returns whether it has used it. */
    void (*on_change)(Prompt *prompt);
    bool (*on_key)(Prompt *prompt, Key key);
};

/* False if it was cancelled. */
bool prompt_run(Prompt *prompt);

/* Waits for one of the lower-case `answers`; 0 if it was cancelled. */
char widget_ask(Backdrop backdrop, const char *question, const char *hints, const char *answers);

/* Lets typing narrow down `entries`, each a name with, after a tab, a note for the right edge.
 * Returns the chosen index or NO_OFFSET. With `typed`, a text that matches nothing may be entered
 * too. */
size_t widget_pick(Backdrop backdrop, const char *label, const Strings *entries, Buffer *typed);

typedef enum {
    PAGE_SIGNED,  /* a line that starts with + or - is added or removed, and with # a heading */
    PAGE_REDLINE, /* text is [-removed-] and {+added+}, and a line that is not indented is a heading
                   */
} PageKind;

/* Scrollable lines. */
typedef struct {
    const char *title;
    Slice text;
    size_t top; /* an offset */
    PageKind kind;
} Page;

void page_paint(void *context);
/* Returns whether the key was one that scrolls. */
bool page_scroll(Page *page, Key key);
void page_run(Page *page);

/* Moves an index in a list by an arrow, page or wheel key. Returns whether it was one. */
bool widget_move_in_list(Key key, size_t count, int page, size_t *index);
/* Scrolls `*top` just enough to show `index`. */
void widget_keep_in_view(size_t index, int height, size_t *top);

#endif
