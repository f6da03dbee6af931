/* Two plain diffs, for display only: one of the lines decides which rows face each other, and
 * one of the words decides what is marked. Neither knows the tree or the merge's own matching,
 * so a moved node shows as removed and added. */
#include "ui/merging/panes.h"

#include "merge/diff/sequence.h"
#include "model/support/text.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"
#include "ui/editor/highlighting.h"

#include <assert.h>

enum {
    LINES_AROUND = 4,            /* equal lines that are kept next to a difference */
    MOST_MARKED_BYTES = 1 << 20, /* a longer window is compared by lines only */
    MOST_ROWS = 20000,           /* of text in a pane; the rest is not shown */
    /* Equal lines before the first difference or after the last must leave rows for the others. */
    MOST_OUTER_LINES = MOST_ROWS / 8,
    KEPT_OUTER_LINES = MOST_ROWS / 20,
    MOST_BYTES_BEFORE = MOST_ROWS, /* the focus of a single pane, so that it is among the rows */
    SIGN_WIDTH = 2,
};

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

/* A word also ends at a tag's end, an equals sign or a quote, so that a value is marked alone. */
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
        const size_t end =
            line.start + paint_wrap_end(slice_span(pane->text, line), width - SIGN_WIDTH);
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
    assert(count == span_size(range.b));
    if (count <= (is_between ? (size_t)3 * LINES_AROUND : MOST_OUTER_LINES))
        return add_facing(panes, lines, range, false, width);
    const size_t kept = is_between ? LINES_AROUND : KEPT_OUTER_LINES;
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

bool panes_compare(Pane panes[SIDE_COUNT], const Span windows[SIDE_COUNT], Slice base, int width,
                   size_t *focus_row)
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
    *focus_row = first == NO_OFFSET ? 0 : first;
    assert(!ok || panes[SIDE_LOCAL].rows.count == panes[SIDE_REMOTE].rows.count);
    return ok;
}

bool pane_fill(Pane *pane, Span window, size_t focus, int width, size_t *focus_row)
{
    Pieces lines = {{0}, {0}};
    size_t row = 0;
    if (focus > window.start + MOST_BYTES_BEFORE)
        window.start = utf8_align(pane->text, focus - MOST_BYTES_BEFORE);
    bool ok = split_lines(pane->text, window, &lines);
    pane->rows.count = 0;
    pane->indent = common_indent(pane->text, &lines, SIZE_MAX);
    EACH (line, &lines.spans)
        ok = ok && add_line(pane, *line, false, width);
    while (row + 1 < pane->rows.count && pane->rows.items[row + 1].span.start <= focus)
        row++;
    pieces_free(&lines);
    *focus_row = row;
    return ok;
}

size_t pane_top_for(const Pane *pane, size_t focus_row, size_t height)
{
    return pane->rows.count <= height ? 0 : focus_row - min_size(focus_row, height / 3);
}

static bool is_marked(const Pane *pane, size_t offset)
{
    EACH (span, &pane->marked)
        if (span->end > offset)
            return span->start <= offset;
    return false;
}

static void paint_pane_row(const Pane *pane, const PaneRow *row, Highlighter *highlighter, Pen pen)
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
                                ? highlighting_next(highlighter, text, (Span){at, at + cell.size})
                                : STYLE_TEXT;
        paint_cell(&pen, slice_cut(text, at, at + cell.size), cell.width,
                   at >= indent && is_marked(pane, row->span.start + at)
                       ? (pane->is_older ? STYLE_GONE : STYLE_DIFFERENT)
                       : style);
        at += cell.size;
    }
}

void pane_paint(const Pane *pane, size_t top, Area area)
{
    /* Lexing a long text from its start would take longer than all else that a key does. */
    enum { LEXED_BEFORE = 64 << 10 };
    size_t first = NO_OFFSET;
    for (size_t row = top; row < pane->rows.count && first == NO_OFFSET; row++)
        first = pane->rows.items[row].span.start;
    Highlighter highlighter = {0};
    size_t highlighted =
        first != NO_OFFSET && first > LEXED_BEFORE
            ? min_size(slice_find_byte(pane->text, first - LEXED_BEFORE, '<'), first)
            : 0;
    for (int index = 0; index < area.height && top + (size_t)index < pane->rows.count; index++) {
        const PaneRow *row = &pane->rows.items[top + (size_t)index];
        if (pane->format == FORMAT_XML && row->span.start != NO_OFFSET) {
            (void)lex_run(&highlighter.state, slice_cut(pane->text, highlighted, row->span.start));
            highlighted = row->span.end;
        }
        paint_pane_row(pane, row, &highlighter, pen_in(area, index));
    }
}

void panes_paint(const Pane panes[SIDE_COUNT], size_t top, Area area)
{
    const int half = (area.width - 1) / 2;
    for (int row = -1; row < area.height; row++)
        paint_text(&(Pen){area.top + row, area.left + half, area.left + area.width},
                   slice_of(paint_glyph(row < 0 ? GLYPH_TEE_DOWN : GLYPH_DOWN)), STYLE_FAINT);
    pane_paint(&panes[SIDE_LOCAL], top, (Area){area.top, area.left, area.height, half});
    pane_paint(&panes[SIDE_REMOTE], top,
               (Area){area.top, area.left + half + 1, area.height, area.width - half - 1});
}

void pane_free(Pane *pane)
{
    ARRAY_FREE(&pane->rows);
    ARRAY_FREE(&pane->marked);
}
