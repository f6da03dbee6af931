/* How a document's text falls into the rows of the screen.
 *
 * A very long line is broken every few thousand bytes whatever the wrapping, so that no row costs
 * more than that to find, even in a file that is one line. */
#ifndef PLEACH_EDITOR_LAYOUT_H
#define PLEACH_EDITOR_LAYOUT_H

#include "ui/editor/sheet.h"

typedef struct {
    Span span;   /* without the line's end */
    size_t next; /* where the next row starts; NO_OFFSET after the last */
    size_t line_start;
    int indent; /* a wrapped line's later rows line up with its first */
    int line_indent;
    bool ends_line, is_folded;
} Row;

/* Set the first two fields and zero the rest; release with layout_free. */
typedef struct {
    Sheet *sheet;
    int width;
    Buffer text; /* of the stretch last read */
    size_t text_start;
} Layout;

void layout_free(Layout *layout);

/* The row that the cursor is shown in when it is at `offset`; for a hidden one, the fold's. */
Row layout_row_holding(Layout *layout, size_t offset);
/* These return false, and leave the row, at the ends of the document. */
bool layout_step_down(Layout *layout, Row *row);
bool layout_step_up(Layout *layout, Row *row);

/* Lasts until the layout is next used. */
Slice layout_row_text(Layout *layout, const Row *row);
/* Columns count from the start of the row, its indent included. What lies outside the row is
 * taken to its nearer end. */
int layout_column_of(Layout *layout, const Row *row, size_t offset);
size_t layout_offset_at_column(Layout *layout, const Row *row, int column);

/* Removes the folds that overlap the span, and returns how many there were. */
size_t layout_open_folds(Spans *folds, Span span);

/* Scrolls just enough to show the cursor, opening a fold that hides it; from afar, centres it. */
void layout_scroll_to_cursor(Layout *layout, int height);
/* Down if `rows` is positive, as far as the document goes. */
void layout_scroll_rows(Layout *layout, int rows);

#endif
