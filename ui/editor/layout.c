/* No rows are stored. A row is found by wrapping its line from the start, and the view is one
 * offset, so an edit has nothing to invalidate.
 *
 * To bound that work a line is cut into segments of SEGMENT bytes, counted from its start, and
 * each is wrapped by itself. The price is a row that ends early at each cut. */
#include "ui/editor/layout.h"

#include "model/edit/lines.h"
#include "model/edit/rope.h"
#include "model/support/unicode.h"
#include "ui/screen/paint.h"

#include <assert.h>

enum {
    SEGMENT = 4096,
    MOST_SHIFT = 3,       /* by which a cut moves back to the start of a character */
    LONGEST_INDENT = 200, /* bytes of it that are measured */
    SIDE_MARGIN = 8,      /* columns kept beside the cursor when lines are not wrapped */
    NEAR_ROWS = 2, /* a cursor that far out of sight is scrolled to; one further away is centred */
};

void layout_free(Layout *layout)
{
    buffer_free(&layout->text);
}

static Slice read_span(Layout *layout, Span span)
{
    const Document *document = &layout->sheet->document;
    span.end = min_size(span.end, document_size(document));
    if (span.start < layout->text_start || span.end > layout->text_start + layout->text.size) {
        buffer_clear(&layout->text);
        rope_read(&document->rope, (Span){span.start, span.end + SEGMENT}, &layout->text);
        layout->text_start = span.start;
    }
    if (layout->text.failed || span.start >= span.end)
        return slice_of("");
    return slice_cut(buffer_slice(&layout->text), span.start - layout->text_start,
                     span.end - layout->text_start);
}

/* The start of the `index`th segment of a line: never inside a character or a CRLF. */
static size_t segment_start(const Document *document, size_t line_start, size_t index)
{
    size_t at = line_start + index * SEGMENT;
    for (size_t back = 0; index && back < MOST_SHIFT &&
                          (utf8_is_tail(document_byte_at(document, at)) ||
                           document_byte_at(document, at - 1) == '\r');
         back++)
        at--;
    return at;
}

static size_t segment_index(const Document *document, size_t line_start, size_t offset)
{
    const size_t index = (offset - line_start) / SEGMENT;
    return index + (offset >= segment_start(document, line_start, index + 1));
}

static const Span *fold_holding(const View *view, size_t offset)
{
    EACH (fold, &view->folds)
        if (span_holds(*fold, offset))
            return fold;
    return NULL;
}

static int indent_width(const Layout *layout, Slice line)
{
    const int width =
        paint_text_width(slice_cut(line, 0, min_size(skip_space(line, 0), LONGEST_INDENT)));
    return width <= layout->width / 2 ? width : layout->width / 2;
}

/* `row` has its start, line_start and line_indent; this finds the rest. */
static void measure_row(Layout *layout, Row *row)
{
    const Document *document = &layout->sheet->document;
    const size_t start = row->span.start;
    assert(start >= row->line_start);
    const size_t limit = segment_start(document, row->line_start,
                                       segment_index(document, row->line_start, start) + 1);
    const Slice rest = read_span(layout, (Span){start, limit + strlen("\r\n")});
    const size_t line_end = slice_find_byte(rest, 0, document->rope.line_end);
    const size_t length = line_end - (line_end && slice_has_at(rest, line_end - 1, "\r\n"));
    const Slice line = slice_cut(rest, 0, min_size(length, limit - start));
    if (start == row->line_start)
        row->line_indent = indent_width(layout, line);
    const bool is_in_first_segment = start < row->line_start + SEGMENT - MOST_SHIFT;
    row->indent = start > row->line_start && is_in_first_segment ? row->line_indent : 0;
    /* One column is kept for the cursor at the end of a line. */
    const size_t size = layout->sheet->view.wraps
                            ? paint_wrap_end(line, layout->width - row->indent - 1)
                            : line.size;
    row->span.end = row->next = start + size;
    row->ends_line = size == length;
    if (row->ends_line)
        row->next = line_end < rest.size ? start + line_end + 1 : NO_OFFSET;
    const Span *fold = row->ends_line ? fold_holding(&layout->sheet->view, row->next) : NULL;
    row->is_folded = fold != NULL;
    if (fold)
        row->next = fold->end;
}

bool layout_step_down(Layout *layout, Row *row)
{
    if (row->next == NO_OFFSET)
        return false;
    row->span.start = row->next;
    if (row->ends_line)
        row->line_start = row->next;
    measure_row(layout, row);
    return true;
}

Row layout_row_holding(Layout *layout, size_t offset)
{
    Document *document = &layout->sheet->document;
    const Span *fold = fold_holding(&layout->sheet->view, offset);
    offset = max_size(min_size(fold ? fold->start - 1 : offset, document_size(document)),
                      lines_first_position(document));
    Row row = {.line_start = lines_start_of(document, offset)};
    /* A line that ends just where a segment would start has no such segment. */
    const size_t inside =
        min_size(offset, max_size(lines_end_of(document, offset), row.line_start + 1) - 1);
    row.span.start =
        segment_start(document, row.line_start, segment_index(document, row.line_start, inside));
    measure_row(layout, &row);
    while (!row.ends_line && offset >= row.span.end && layout_step_down(layout, &row))
        continue;
    return row;
}

bool layout_step_up(Layout *layout, Row *row)
{
    if (row->span.start <= lines_first_position(&layout->sheet->document))
        return false;
    *row = layout_row_holding(layout, row->span.start - 1);
    return true;
}

Slice layout_row_text(Layout *layout, const Row *row)
{
    return read_span(layout, row->span);
}

int layout_column_of(Layout *layout, const Row *row, size_t offset)
{
    const Slice text = layout_row_text(layout, row);
    return row->indent +
           paint_text_width(
               slice_cut(text, 0, min_size(offset - min_size(offset, row->span.start), text.size)));
}

size_t layout_offset_at_column(Layout *layout, const Row *row, int column)
{
    const Slice text = layout_row_text(layout, row);
    size_t at = 0;
    for (int reached = 0; at < text.size;) {
        const Cell cell = paint_measure_cell(text, at, reached);
        reached += cell.width;
        if (row->indent + reached > column || (!row->ends_line && at + cell.size == text.size))
            break;
        at += cell.size;
    }
    return row->span.start + at;
}

size_t layout_open_folds(Spans *folds, Span span)
{
    const size_t count = folds->count;
    folds->count = 0;
    for (size_t i = 0; i < count; i++)
        if (folds->items[i].end <= span.start || folds->items[i].start >= span.end)
            folds->items[folds->count++] = folds->items[i];
    return count - folds->count;
}

static void scroll_sideways(Layout *layout, const Row *row)
{
    View *view = &layout->sheet->view;
    const int column =
        view->wraps ? 0 : layout_column_of(layout, row, layout->sheet->document.caret.cursor);
    const int margin = layout->width > 4 * SIDE_MARGIN ? SIDE_MARGIN : 0;
    if (column < view->left + margin)
        view->left = column > layout->width / 2 ? column - layout->width / 2 : 0;
    else if (column >= view->left + layout->width - margin)
        view->left = column - layout->width + margin + 1;
}

void layout_scroll_to_cursor(Layout *layout, int height)
{
    View *view = &layout->sheet->view;
    const size_t cursor = layout->sheet->document.caret.cursor;
    (void)layout_open_folds(&view->folds, (Span){cursor, cursor + 1});
    Row target = layout_row_holding(layout, cursor), row = layout_row_holding(layout, view->top);
    scroll_sideways(layout, &target);
    view->top = row.span.start;
    int distance = 0;
    if (target.span.start < row.span.start) {
        for (row = target;
             row.span.start < view->top && distance <= NEAR_ROWS && layout_step_down(layout, &row);)
            distance++;
        view->top = target.span.start;
        layout_scroll_rows(layout, distance > NEAR_ROWS ? -height / 2 : 0);
        return;
    }
    while (row.span.start < target.span.start && distance < height + NEAR_ROWS &&
           layout_step_down(layout, &row))
        distance++;
    if (distance >= height + NEAR_ROWS)
        view->top = target.span.start;
    if (distance >= height)
        layout_scroll_rows(layout,
                           distance >= height + NEAR_ROWS ? -height / 2 : distance - height + 1);
}

void layout_scroll_rows(Layout *layout, int rows)
{
    Row row = layout_row_holding(layout, layout->sheet->view.top);
    for (int left = abs(rows);
         left > 0 && (rows < 0 ? layout_step_up : layout_step_down)(layout, &row);)
        left--;
    layout->sheet->view.top = row.span.start;
}
