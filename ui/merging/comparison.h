/* Two versions of a stretch of text, laid out side by side with their differing words marked. */
#ifndef PLEACH_MERGING_COMPARISON_H
#define PLEACH_MERGING_COMPARISON_H

#include "ui/editor/text_view.h"

/* How much around a difference is shown: the bytes that both texts have before and after it. */
typedef struct {
    size_t before, after;
    char name[40]; /* "word", "sentence", "<para>" */
} Scope;

typedef ARRAY(Scope) Scopes;

/* Replaces `scopes` by ever wider ones around where two texts differ, and picks one to start with.
 */
bool comparison_find_scopes(const Slice texts[SIDE_COUNT], Format format, Scopes *scopes,
                            size_t *usual);

static inline Span scope_in(const Scope *scope, Slice text)
{
    return (Span){scope->before, text.size - scope->after};
}

/* One row of a pane. */
typedef struct {
    Span span; /* NO_OFFSET to start with: nothing on this side */
    bool differs, continues;
    size_t skipped; /* equal lines that this row stands for */
} PaneRow;

typedef ARRAY(PaneRow) PaneRows;

typedef struct {
    Slice text;
    Format format;
    bool is_older; /* so that what only it has is removed, not added */
    PaneRows rows;
    Spans marked;  /* in order */
    size_t indent; /* that every line has, and is not shown */
} Pane;

/* Lays out the windows of two panes, whose text and format are set, so that equal lines face each
 * other. `base` is what stood there before. Returns the row to look at first, or NO_OFFSET if
 * memory ran out. */
size_t comparison_compare_panes(Pane panes[SIDE_COUNT], const Span windows[SIDE_COUNT], Slice base,
                                int width);

/* Lays out one pane alone. Returns the row that holds `focus`, or NO_OFFSET. */
size_t comparison_fill_pane(Pane *pane, Span window, size_t focus, int width);

void comparison_paint_pane_rows(const Pane *pane, size_t top, Area area);
void pane_free(Pane *pane);

#endif
