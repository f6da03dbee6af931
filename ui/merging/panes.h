/* Two versions of a stretch of text, laid out side by side with their differing words marked. */
#ifndef PLEACH_MERGING_PANES_H
#define PLEACH_MERGING_PANES_H

#include "model/support/array.h"
#include "model/tree/kinds.h"
#include "ui/screen/paint.h"

/* One row of a pane. */
typedef struct {
    Span span; /* both NO_OFFSET if there is nothing on this side */
    bool differs, continues;
    size_t skipped; /* equal lines that this row stands for */
} PaneRow;

typedef ARRAY(PaneRow) PaneRows;

/* Set the first three fields and zero the rest; release with pane_free. */
typedef struct {
    Slice text; /* borrowed */
    Format format;
    bool is_older; /* so that what only it has is removed, not added */
    PaneRows rows;
    Spans marked;  /* in order */
    size_t indent; /* that every line has, and is not shown */
} Pane;

/* Lays out the windows of two panes in as many rows each, so that equal lines face each other.
 * `base` is what stood there before, and `width` that of one pane. Sets `*focus_row` to the row to
 * look at first. False if memory runs out. */
bool panes_compare(Pane panes[SIDE_COUNT], const Span windows[SIDE_COUNT], Slice base, int width,
                   size_t *focus_row);

/* The same for one pane alone, in which the row to look at holds the offset `focus`. */
bool pane_fill(Pane *pane, Span window, size_t focus, int width, size_t *focus_row);

/* The first row to show in `height` rows, so that `focus_row` is a third of the way down. */
size_t pane_top_for(const Pane *pane, size_t focus_row, size_t height);

void pane_paint(const Pane *pane, size_t top, Area area);
/* Paints both across the area, with a line between them that starts in the row above it. */
void panes_paint(const Pane panes[SIDE_COUNT], size_t top, Area area);
void pane_free(Pane *pane);

#endif
