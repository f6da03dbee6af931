/* The pane that stays open has no tree of its own, which would cost the whole file at each key. It
 * walks from the cursor's node to as many neighbours as fit, with just that node and its ancestors
 * unfolded. */
#include "ui/editor/side_tree.h"

#include "model/edit/context.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "ui/editor/outline.h"
#include "ui/editor/screen.h"

enum {
    NARROWEST_PANE = 36,
    WIDEST_PANE = 60,
    MOST_STEPS = 500, /* over lines or comments; a row further away than that is not shown */
};

/* An empty span stands for no row. */
typedef struct {
    Span span;
    size_t depth;
} TreeRow;

typedef ARRAY(TreeRow) TreeRows;

Area side_tree_area(void)
{
    Area area = screen_work_area();
    const int share = area.width * 2 / 5;
    if (share >= NARROWEST_PANE)
        area.width = share < WIDEST_PANE ? share : WIDEST_PANE;
    else
        area.width = area.width / 2 < NARROWEST_PANE ? area.width / 2 : NARROWEST_PANE;
    return area;
}

void side_tree_paint_border(Area area)
{
    for (int row = 0; row < area.height; row++)
        paint_text(&(Pen){row, area.width, area.width + 1}, slice_of(paint_glyph(GLYPH_DOWN)),
                   STYLE_FAINT);
}

Pen side_tree_paint_marks(const Survey *survey, Span node, Pen row)
{
    const char *pins = outline_pins(survey, node.start);
    const size_t pending = outline_pending(survey, node);
    Buffer count = {0};
    if (pending)
        buffer_printf(&count, " *%zu", pending);
    buffer_add_byte(&count, ' ');
    const int width = (int)(strlen(pins) + (*pins != '\0') + count.size);
    Pen marks = {row.row, row.limit - width > row.column ? row.limit - width : row.column,
                 row.limit};
    row.limit = marks.column;
    paint_format(&marks, STYLE_NOTICE, "%s%s", *pins ? " " : "", pins);
    paint_text(&marks, buffer_slice(&count), STYLE_ADDED);
    buffer_free(&count);
    return row;
}

/* The next element among the siblings from `offset` on. */
static Span element_from(Document *document, size_t offset, Direction direction)
{
    for (size_t steps = 0; steps < MOST_STEPS; steps++) {
        const Span node = nodes_sibling_of(document, offset, direction);
        if (!span_size(node) || token_is_opening(context_token_starting(document, node.start)))
            return node;
        offset = direction == FORWARDS ? node.end : node.start;
    }
    return (Span){0};
}

static Span first_child(Document *document, Span element)
{
    const Token tag = context_token_starting(document, element.start);
    return tag.tag == TAG_START ? element_from(document, tag.span.end, FORWARDS) : (Span){0};
}

static TreeRow parent_row(Document *document, TreeRow row)
{
    const size_t start = context_parent_start(document, row.span.start);
    return start == NO_OFFSET
               ? (TreeRow){0}
               : (TreeRow){element_span(context_element_starting(document, start)), row.depth - 1};
}

static bool is_blank_line(Document *document, size_t offset)
{
    return lines_indentation_at(document, offset).end == lines_end_of(document, offset);
}

/* The run of lines around `offset` that have text. */
static Span paragraph_at(Document *document, size_t offset)
{
    Span span = {lines_start_of(document, offset), lines_end_of(document, offset)};
    for (size_t steps = 0; steps < MOST_STEPS && span.start > lines_first_position(document);
         steps++) {
        const size_t above = lines_previous_position(document, span.start);
        if (is_blank_line(document, above))
            break;
        span.start = lines_start_of(document, above);
    }
    for (size_t steps = 0; steps < MOST_STEPS && span.end < document_size(document); steps++) {
        const size_t below = lines_next_position(document, span.end);
        if (is_blank_line(document, below))
            break;
        span.end = lines_end_of(document, below);
    }
    return span;
}

static Span paragraph_from(Document *document, size_t offset, Direction direction)
{
    offset = (direction == FORWARDS ? lines_skip_space_forwards
                                    : lines_skip_space_backwards)(document, offset);
    return (direction == FORWARDS ? offset < document_size(document)
                                  : offset > lines_first_position(document))
               ? paragraph_at(document, offset)
               : (Span){0};
}

static TreeRow row_at_cursor(Document *document)
{
    const size_t cursor = document->caret.cursor;
    if (document->format != FORMAT_XML) {
        const Span before = paragraph_from(document, lines_end_of(document, cursor), BACKWARDS);
        return (TreeRow){span_size(before) ? before : paragraph_from(document, cursor, FORWARDS),
                         1};
    }
    size_t start = context_element_near(document, cursor);
    start = start == NO_OFFSET ? context_root_start(document, NULL) : start;
    return start == NO_OFFSET ? (TreeRow){0}
                              : (TreeRow){element_span(context_element_starting(document, start)),
                                          context_depth_at(document, start) + 1};
}

static TreeRow row_above(Document *document, TreeRow row)
{
    if (document->format != FORMAT_XML)
        return (TreeRow){paragraph_from(document, row.span.start, BACKWARDS), 1};
    const Span sibling = element_from(document, row.span.start, BACKWARDS);
    return span_size(sibling) ? (TreeRow){sibling, row.depth} : parent_row(document, row);
}

static TreeRow row_below(Document *document, TreeRow row, Span focus)
{
    if (document->format != FORMAT_XML)
        return (TreeRow){paragraph_from(document, row.span.end, FORWARDS), 1};
    const Span child = row.span.start == focus.start ? first_child(document, focus) : (Span){0};
    if (span_size(child))
        return (TreeRow){child, row.depth + 1};
    for (; span_size(row.span); row = parent_row(document, row)) {
        const Span sibling = element_from(document, row.span.end, FORWARDS);
        if (span_size(sibling))
            return (TreeRow){sibling, row.depth};
    }
    return row;
}

static void paint_row(Sheet *sheet, TreeRow row, Span focus, Pen pen)
{
    Document *document = &sheet->document;
    const Span span = row.span;
    const bool is_element = document->format == FORMAT_XML;
    const Folding inner =
        span.start <= focus.start && focus.end <= span.end ? ROW_UNFOLDED : ROW_FOLDED;
    pen = side_tree_paint_marks(&sheet->findings.survey, span, pen);
    outline_paint_row(
        (OutlineRow){
            document_peek(document,
                          (Span){span.start, min_size(span.end, span.start + OUTLINE_TEXT_READ)}),
            row.depth, is_element && span_size(first_child(document, span)) ? inner : ROW_LEAF,
            is_element, span.start == focus.start},
        &pen);
}

/* Short of memory, the pane is only shorter. */
void side_tree_paint(Sheet *sheet, Area area)
{
    Document *document = &sheet->document;
    const size_t height = (size_t)area.height;
    TreeRows above = {0}, below = {0};
    side_tree_paint_border(area);
    if (sheet_is_in_repair(sheet))
        return;
    sheet_follow(sheet);
    const TreeRow focus = row_at_cursor(document);
    for (TreeRow row = focus;
         span_size(row.span) && below.count < height && ARRAY_PUSH(&below, row);)
        row = row_below(document, row, focus.span);
    const size_t room = max_size(height / 2, height - below.count);
    for (TreeRow row = focus; span_size(row.span) && above.count < room;) {
        row = row_above(document, row);
        if (!span_size(row.span) || !ARRAY_PUSH(&above, row))
            break;
    }
    for (size_t i = 0; i < min_size(height, above.count + below.count); i++)
        paint_row(sheet,
                  i < above.count ? above.items[above.count - 1 - i] : below.items[i - above.count],
                  focus.span, pen_in(area, (int)i));
    ARRAY_FREE(&above);
    ARRAY_FREE(&below);
}
