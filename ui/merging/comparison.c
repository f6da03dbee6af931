#include "ui/merging/comparison.h"

#include "merge/diff/sequence.h"
#include "model/support/text.h"
#include "model/tree/scan.h"
#include "model/tree/tree.h"

#include <stdio.h>

enum {
    SHORT_NODE_LINES = 10,
    SHORT_NODE_BYTES = 700,
    LONGEST_SENTENCE = 600,
    LINES_AROUND = 4,
    MOST_MARKED_BYTES = 1 << 20,
    MOST_ROWS = 20000
};

static bool add_scope(Scopes *scopes, Slice text, Span span, Slice name)
{
    /* What starts its line is shown with its indentation, so that the lines below line up. */
    size_t start = span.start;
    while (start && (text.data[start - 1] == ' ' || text.data[start - 1] == '\t'))
        start--;
    Scope scope = {start == text_line_start(text, start) ? start : span.start, text.size - span.end,
                   ""};
    (void)snprintf(scope.name, sizeof scope.name, "%.*s", SLICE_ARGS(name));
    if (scopes->count) {
        const Scope *last = &ARRAY_LAST(scopes);
        scope.before = min_size(scope.before, last->before);
        scope.after = min_size(scope.after, last->after);
        if (scope.before == last->before && scope.after == last->after)
            return true;
    }
    return ARRAY_PUSH(scopes, scope);
}

static Span widen_to_words(Slice text, Span span, Format format)
{
    const char *stops = format == FORMAT_XML ? " \t\r\n<>" : " \t\r\n";
    const Span limit = {span.start - min_size(span.start, LONGEST_SENTENCE),
                        min_size(span.end + LONGEST_SENTENCE, text.size)};
    while (span.start > limit.start && !strchr(stops, text.data[span.start - 1]))
        span.start--;
    while (span.end < limit.end && !strchr(stops, text.data[span.end]))
        span.end++;
    span.start -= span.start && text.data[span.start - 1] == '<';
    span.end += slice_has_at(text, span.end, ">");
    return (Span){utf8_align(text, span.start), utf8_align(text, span.end)};
}

/* The sentence among a node's children; among blocks, the neighbours. */
static Span widen_in_list(const List *list, Span span)
{
    if (!list->count)
        return span;
    size_t first = min_size(list_index_after(list, span.start), list->count - 1);
    size_t last =
        max_size(first, min_size(list_index_after(list, span.end - (span.end > span.start)),
                                 list->count - 1));
    const Node *items = list->items;
    while (list->has_words && first && !scan_ends_sentence(node_text(&items[first - 1])) &&
           span.start - min_size(span.start, items[first].span.start) < LONGEST_SENTENCE)
        first--;
    while (list->has_words && last + 1 < list->count &&
           !scan_ends_sentence(node_text(&items[last])) &&
           items[last].span.end < span.end + LONGEST_SENTENCE)
        last++;
    if (!list->has_words) {
        first -= first && span_size(items[first - 1].span) < SHORT_NODE_BYTES;
        last -= last && items[last].span.start >= span.end &&
                span_size(items[last].span) >= SHORT_NODE_BYTES;
    }
    return (Span){min_size(items[first].span.start, span.start),
                  max_size(items[last].span.end, span.end)};
}

/* Beside a look-alike, a node that only one text has could be cut out at many places. It is then
 * taken to start at a line, or else at the first start tag. */
static size_t start_of_difference(Slice a, Slice b)
{
    const size_t head = slice_common_prefix(a, b);
    const size_t earliest = min_size(a.size, b.size) - slice_common_suffix(a, b);
    if (earliest >= head || a.size == b.size)
        return head;
    if (text_line_start(a, head) >= earliest)
        return text_line_start(a, earliest) == earliest ? earliest : text_next_line(a, earliest);
    for (size_t at = earliest; at < head; at++)
        if (a.data[at] == '<' && !slice_has_at(a, at, "</"))
            return at;
    return head;
}

bool comparison_find_scopes(const Slice texts[SIDE_COUNT], Format format, Scopes *scopes,
                            size_t *usual)
{
    const Slice text = texts[SIDE_LOCAL];
    const size_t head = start_of_difference(text, texts[SIDE_REMOTE]);
    const size_t tail =
        slice_common_suffix(slice_from(text, head), slice_from(texts[SIDE_REMOTE], head));
    const Span words = widen_to_words(text, (Span){head, text.size - tail}, format);
    Tree tree;
    Node *node = NULL;
    scopes->count = *usual = 0;
    if (format == FORMAT_BINARY)
        return add_scope(scopes, text, (Span){0, text.size}, slice_of("file"));
    tree_init(&tree, text, format);
    bool ok =
        add_scope(scopes, text, words, slice_of("word")) && tree_node_covering(&tree, words, &node);
    while (ok && node_is_leaf(node))
        node = node_parent(node);
    if (ok && words.start >= node_list(node, LIST_CONTENT)->span.start)
        ok = add_scope(
            scopes, text, widen_in_list(node_list(node, LIST_CONTENT), words),
            slice_of(node_list(node, LIST_CONTENT)->has_words ? "sentence" : "neighbours"));
    else if (ok && node->kind == NODE_ELEMENT)
        ok = add_scope(scopes, text,
                       (Span){node->span.start, node_list(node, LIST_CONTENT)->span.start},
                       slice_of("tag"));
    *usual = scopes->count - (scopes->count > 0);
    for (bool is_nearest = true; ok && node; node = node_parent(node), is_nearest = false) {
        ok = add_scope(scopes, text, node->span,
                       node->kind == NODE_ELEMENT ? node_name(node)
                                                  : slice_of(node_kind_name(node->kind)));
        if (is_nearest && span_size(node->span) < SHORT_NODE_BYTES &&
            slice_count_byte(node_text(node), '\n') < SHORT_NODE_LINES)
            *usual = scopes->count - 1;
    }
    tree_free(&tree);
    return ok;
}

typedef struct {
    Hashes hashes;
    Spans spans;
} Pieces;

static bool add_piece(Pieces *pieces, Slice text, Span span)
{
    return ARRAY_PUSH(&pieces->hashes, slice_hash(slice_span(text, span))) &&
           ARRAY_PUSH(&pieces->spans, span);
}

static bool split_lines(Slice text, Span window, Pieces *lines)
{
    text.size = window.end;
    for (size_t at = window.start, next = 0; at < text.size; at = next) {
        size_t end = next = text_next_line(text, at);
        while (end > at && (text.data[end - 1] == '\n' || text.data[end - 1] == '\r'))
            end--;
        if (!add_piece(lines, text, (Span){at, end}))
            return false;
    }
    return true;
}

static bool split_words(Slice text, Span window, Pieces *words)
{
    text.size = window.end;
    for (size_t at = window.start, end = 0; (at = skip_space(text, at)) < text.size; at = end) {
        const size_t word_end = scan_word(text, at, true);
        for (end = at + 1;
             end < word_end && !strchr(">=\"", text.data[end - 1]) && text.data[end] != '"';)
            end++;
        if (!add_piece(words, text, (Span){at, end}))
            return false;
    }
    return true;
}

static void pieces_free(Pieces *pieces)
{
    ARRAY_FREE(&pieces->hashes);
    ARRAY_FREE(&pieces->spans);
}

/* Marks the words of the pane's window that `other` does not have. */
static bool mark_words(Pane *pane, Span window, Slice other)
{
    Pieces own = {{0}, {0}}, theirs = {{0}, {0}};
    Offsets matches = {0};
    bool ok = split_words(pane->text, window, &own) &&
              split_words(other, (Span){0, other.size}, &theirs) &&
              sequence_match(&own.hashes, &theirs.hashes, &matches);
    for (Hunk hunk = {0}; ok && sequence_next_hunk(&matches, theirs.hashes.count, &hunk);)
        if (span_size(hunk.a) && own.spans.items)
            ok = ARRAY_PUSH(&pane->marked, (Span){own.spans.items[hunk.a.start].start,
                                                  own.spans.items[hunk.a.end - 1].end});
    pieces_free(&own);
    pieces_free(&theirs);
    ARRAY_FREE(&matches);
    return ok;
}

/* Each side's own words, so that one changed word stands out in a section that the other deleted.
 * Where a side is the base, or neither has a word of its own, what the other side lacks. */
static bool mark_differences(Pane panes[SIDE_COUNT], const Span windows[SIDE_COUNT], Slice base)
{
    const Slice texts[] = {slice_span(panes[SIDE_LOCAL].text, windows[SIDE_LOCAL]),
                           slice_span(panes[SIDE_REMOTE].text, windows[SIDE_REMOTE])};
    bool ok = true;
    if (max_size(texts[SIDE_LOCAL].size, texts[SIDE_REMOTE].size) > MOST_MARKED_BYTES)
        return true;
    if (!slice_equal(base, texts[SIDE_LOCAL]) && !slice_equal(base, texts[SIDE_REMOTE]))
        EACH_SIDE (side)
            ok = ok && mark_words(&panes[side], windows[side], base);
    if (!panes[SIDE_LOCAL].marked.count && !panes[SIDE_REMOTE].marked.count)
        EACH_SIDE (side)
            ok = ok && mark_words(&panes[side], windows[side], texts[other_side(side)]);
    return ok;
}

static size_t first_marked_row(const Pane *pane)
{
    for (size_t row = 0; pane->marked.count && row < pane->rows.count; row++) {
        const Span span = pane->rows.items[row].span;
        if (span.start != NO_OFFSET && span.end > pane->marked.items->start)
            return row;
    }
    return NO_OFFSET;
}

static size_t common_indent(Slice text, const Pieces *lines, size_t least)
{
    EACH (line, &lines->spans)
        if (!is_blank(slice_span(text, *line)) && line->start == text_line_start(text, line->start))
            least = min_size(least, skip_space(text, line->start) - line->start);
    return least;
}

static bool add_line(Pane *pane, Span line, bool differs, int width)
{
    bool continues = false;
    line.start += min_size(pane->indent, skip_space(slice_span(pane->text, line), 0));
    do {
        const size_t end = line.start + paint_wrap_end(slice_span(pane->text, line), width - 2);
        if (pane->rows.count < MOST_ROWS &&
            !ARRAY_PUSH(&pane->rows, (PaneRow){{line.start, end}, differs, continues, 0}))
            return false;
        line.start = end;
        continues = true;
    } while (line.start < line.end && pane->rows.count < MOST_ROWS);
    return true;
}

/* Adds the lines of both ranges, and pads the shorter side. */
static bool add_facing(Pane panes[SIDE_COUNT], const Pieces lines[SIDE_COUNT], Hunk range,
                       bool differs, int width)
{
    bool ok = true;
    EACH_SIDE (side) {
        const Span own = side == SIDE_LOCAL ? range.a : range.b;
        for (size_t i = own.start; ok && i < min_size(own.end, lines[side].spans.count); i++)
            ok = add_line(&panes[side], lines[side].spans.items[i], differs, width);
    }
    EACH_SIDE (side)
        while (ok && panes[side].rows.count < panes[other_side(side)].rows.count)
            ok = ARRAY_PUSH(&panes[side].rows, (PaneRow){{NO_OFFSET, NO_OFFSET}, false, false, 0});
    return ok;
}

/* Between two differences, a long run of equal lines is shown by its ends. */
static bool add_equal(Pane panes[SIDE_COUNT], const Pieces lines[SIDE_COUNT], Hunk range,
                      bool is_between, int width)
{
    const size_t count = span_size(range.a);
    if (count <= (is_between ? (size_t)3 * LINES_AROUND : MOST_ROWS / 8))
        return add_facing(panes, lines, range, false, width);
    const size_t kept = is_between ? LINES_AROUND : MOST_ROWS / 20;
    bool ok = add_facing(
        panes, lines,
        (Hunk){{range.a.start, range.a.start + kept}, {range.b.start, range.b.start + kept}}, false,
        width);
    EACH_SIDE (side)
        ok = ok && ARRAY_PUSH(&panes[side].rows,
                              (PaneRow){{NO_OFFSET, NO_OFFSET}, false, false, count - 2 * kept});
    return ok &&
           add_facing(panes, lines,
                      (Hunk){{range.a.end - kept, range.a.end}, {range.b.end - kept, range.b.end}},
                      false, width);
}

size_t comparison_compare_panes(Pane panes[SIDE_COUNT], const Span windows[SIDE_COUNT], Slice base,
                                int width)
{
    Pieces lines[SIDE_COUNT] = {{{0}, {0}}, {{0}, {0}}};
    Offsets matches = {0};
    size_t first = NO_OFFSET, indent = SIZE_MAX;
    bool ok = true;
    EACH_SIDE (side) {
        panes[side].rows.count = panes[side].marked.count = 0;
        ok = ok && split_lines(panes[side].text, windows[side], &lines[side]);
        indent = common_indent(panes[side].text, &lines[side], indent);
    }
    panes[SIDE_LOCAL].indent = panes[SIDE_REMOTE].indent = indent;
    ok = ok && sequence_match(&lines[SIDE_LOCAL].hashes, &lines[SIDE_REMOTE].hashes, &matches) &&
         mark_differences(panes, windows, base);
    Hunk done = {0};
    for (Hunk hunk = {0};
         ok && sequence_next_hunk(&matches, lines[SIDE_REMOTE].hashes.count, &hunk); done = hunk) {
        ok = add_equal(panes, lines, (Hunk){{done.a.end, hunk.a.start}, {done.b.end, hunk.b.start}},
                       first != NO_OFFSET, width);
        first = min_size(first, panes[SIDE_LOCAL].rows.count);
        ok = ok && add_facing(panes, lines, hunk, true, width);
    }
    ok = ok && add_equal(panes, lines,
                         (Hunk){{done.a.end, matches.count},
                                {done.b.end, lines[SIDE_REMOTE].hashes.count}},
                         false, width);
    EACH_SIDE (side)
        pieces_free(&lines[side]);
    ARRAY_FREE(&matches);
    const size_t marked =
        min_size(first_marked_row(&panes[SIDE_LOCAL]), first_marked_row(&panes[SIDE_REMOTE]));
    first = marked == NO_OFFSET ? first : marked;
    return ok ? (first == NO_OFFSET ? 0 : first) : NO_OFFSET;
}

size_t comparison_fill_pane(Pane *pane, Span window, size_t focus, int width)
{
    Pieces lines = {{0}, {0}};
    size_t row = 0;
    if (focus > window.start + MOST_ROWS)
        window.start = utf8_align(pane->text, focus - MOST_ROWS);
    bool ok = split_lines(pane->text, window, &lines);
    pane->rows.count = 0;
    pane->indent = common_indent(pane->text, &lines, SIZE_MAX);
    EACH (line, &lines.spans)
        ok = ok && add_line(pane, *line, false, width);
    while (row + 1 < pane->rows.count && pane->rows.items[row + 1].span.start <= focus)
        row++;
    pieces_free(&lines);
    return ok ? row : NO_OFFSET;
}

static bool is_marked(const Pane *pane, size_t offset)
{
    EACH (span, &pane->marked)
        if (span->end > offset)
            return span->start <= offset;
    return false;
}

static void paint_pane_row(const Pane *pane, const PaneRow *row, Colourer *colourer, Pen pen)
{
    if (row->skipped)
        paint_format(&pen, STYLE_FAINT, "  %s %zu equal lines", paint_glyph(GLYPH_MORE),
                     row->skipped);
    if (row->span.start == NO_OFFSET)
        return;
    paint_text(&pen,
               slice_of(row->differs && !row->continues ? (pane->is_older ? "- " : "+ ") : "  "),
               pane->is_older ? STYLE_REMOVED : STYLE_ADDED);
    const Slice text = slice_span(pane->text, row->span);
    const size_t indent = row->continues ? 0 : skip_space(text, 0);
    for (size_t at = 0, start = (size_t)pen.column; at < text.size;) {
        const Cell cell = paint_measure_cell(text, at, pen.column - (int)start);
        const Style style = pane->format == FORMAT_XML
                                ? text_view_colour_next(colourer, text, (Span){at, at + cell.size})
                                : STYLE_TEXT;
        paint_cell(&pen, slice_cut(text, at, at + cell.size), cell.width,
                   at >= indent && is_marked(pane, row->span.start + at)
                       ? (pane->is_older ? STYLE_GONE : STYLE_DIFFERENT)
                       : style);
        at += cell.size;
    }
}

void comparison_paint_pane_rows(const Pane *pane, size_t top, Area area)
{
    /* Lexing a long text from its start would take longer than all else that a key does. */
    enum { LEXED_BEFORE = 64 << 10 };
    size_t first = NO_OFFSET;
    for (size_t row = top; row < pane->rows.count && first == NO_OFFSET; row++)
        first = pane->rows.items[row].span.start;
    Colourer colourer = {0};
    size_t coloured = first != NO_OFFSET && first > LEXED_BEFORE
                          ? min_size(slice_find_byte(pane->text, first - LEXED_BEFORE, '<'), first)
                          : 0;
    for (int index = 0; index < area.height && top + (size_t)index < pane->rows.count; index++) {
        const PaneRow *row = &pane->rows.items[top + (size_t)index];
        if (pane->format == FORMAT_XML && row->span.start != NO_OFFSET) {
            (void)lex_run(&colourer.state, slice_cut(pane->text, coloured, row->span.start));
            coloured = row->span.end;
        }
        paint_pane_row(pane, row, &colourer, pen_in(area, index));
    }
}

void pane_free(Pane *pane)
{
    ARRAY_FREE(&pane->rows);
    ARRAY_FREE(&pane->marked);
}
