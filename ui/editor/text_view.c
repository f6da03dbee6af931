#include "ui/editor/text_view.h"

#include "model/edit/context.h"
#include "model/edit/drafts.h"
#include "model/edit/rope.h"
#include "ui/editor/highlighting.h"

typedef struct {
    Sheet *sheet;
    Layout layout;
    Area area;
    int gutter;
    Span selection;
    Span names[2]; /* of the element whose tag the cursor is in */
    Drafts drafts;
    Spans found, misspelt;
    Highlighter highlighter;
    size_t highlighted; /* the offset that the highlighter has reached */
} Painter;

Layout text_view_layout_in(Sheet *sheet, Area area, int *gutter)
{
    const size_t top = min_size(max_size(sheet->view.top, sheet->document.caret.cursor),
                                document_size(&sheet->document));
    /* Three digits at least, the sign and a space. A narrow screen has no gutter. */
    int columns = 5;
    for (size_t last = rope_tally(&sheet->document.rope, top).lines + (size_t)area.height;
         last >= 1000; last /= 10)
        columns++;
    columns = area.width > 3 * columns ? columns : 0;
    if (gutter)
        *gutter = columns;
    return (Layout){.sheet = sheet, .width = area.width - columns};
}

static Style emphasised(const Painter *painter, size_t offset, Style style)
{
    if (span_holds(painter->selection, offset))
        return STYLE_SELECTION;
    EACH (found, &painter->found)
        if (span_holds(*found, offset))
            return STYLE_FOUND;
    EACH (draft, &painter->drafts)
        if (span_holds(draft->span, offset))
            return STYLE_DRAFT;
    EACH (word, &painter->misspelt)
        if (span_holds(*word, offset))
            return STYLE_MISSPELT;
    return span_holds(painter->names[0], offset) || span_holds(painter->names[1], offset)
               ? STYLE_MATCHING_TAG
               : style;
}

static void paint_row(Painter *painter, const Row *row, Pen pen)
{
    Document *document = &painter->sheet->document;
    const bool is_xml = document->format != FORMAT_TEXT;
    /* Only a line end lies between two rows, unless there is a fold. */
    if (is_xml &&
        row->span.start - min_size(painter->highlighted, row->span.start) > strlen("\r\n"))
        painter->highlighter = (Highlighter){context_state_at(document, row->span.start), false};
    else if (is_xml && row->span.start > painter->highlighted)
        (void)highlighting_next(&painter->highlighter, slice_of("\n"), (Span){0, 1});
    const Slice text = layout_row_text(&painter->layout, row);
    const int origin = pen.column + row->indent - painter->sheet->view.left;
    int column = 0;
    for (size_t at = 0; at < text.size;) {
        const Cell cell = paint_measure_cell(text, at, column);
        const Style style =
            is_xml ? highlighting_next(&painter->highlighter, text, (Span){at, at + cell.size})
                   : STYLE_TEXT;
        if (origin + column >= pen.column && origin + column < pen.limit)
            paint_cell(&(Pen){pen.row, origin + column, pen.limit},
                       slice_cut(text, at, at + cell.size), cell.width,
                       emphasised(painter, row->span.start + at, style));
        column += cell.width;
        at += cell.size;
    }
    painter->highlighted = row->span.end;
    if (origin + column > pen.limit)
        paint_text(&(Pen){pen.row, pen.limit - 1, pen.limit}, slice_of(paint_glyph(GLYPH_MORE)),
                   STYLE_FAINT);
    if (origin + column < pen.column)
        return;
    pen.column = origin + column;
    if (row->ends_line && span_holds(painter->selection, row->span.end))
        paint_text(&pen, slice_of(" "), STYLE_SELECTION);
    if (row->is_folded)
        paint_format(&pen, STYLE_NOTICE, " %s", paint_glyph(GLYPH_MORE));
}

/* From the weakest to the strongest. */
typedef enum {
    SIGN_NONE,
    SIGN_OWN_CLAIM,
    SIGN_REMOVED,
    SIGN_CHANGED,
    SIGN_CLAIM,
    SIGN_MARK,
    SIGN_LOCK,
    SIGN_FAULT
} Sign;

static Sign stronger(Sign a, Sign b)
{
    return a > b ? a : b;
}

static Sign sign_of(const Sheet *sheet, Span row)
{
    const Survey *survey = &sheet->findings.survey;
    Sign sign = SIGN_NONE;
    /* A deletion is told apart only where it is the one change in the row. */
    EACH (change, &survey->changes)
        if (change->start < row.end && (change->end > row.start || change->start >= row.start))
            sign = span_size(*change) || sign != SIGN_NONE ? SIGN_CHANGED : SIGN_REMOVED;
    EACH (claim, &survey->claims)
        if (claim->span.start < row.end && claim->span.end > row.start && span_size(claim->span))
            sign = stronger(sign, claim->is_own ? SIGN_OWN_CLAIM : SIGN_CLAIM);
    EACH (pin, &survey->pins)
        if (span_holds(row, pin->offset))
            sign = stronger(sign, pin->kind == PIN_LOCK ? SIGN_LOCK : SIGN_MARK);
    EACH (problem, &sheet->findings.problems)
        if (span_holds(row, problem->offset))
            return SIGN_FAULT;
    return sheet_is_in_repair(sheet) && span_holds(row, sheet->source.fault.offset) ? SIGN_FAULT
                                                                                    : sign;
}

static void paint_sign(const Painter *painter, const Row *row, Pen *pen)
{
    static const struct {
        const char *text;
        Style style;
    } looks[] = {[SIGN_NONE] = {" ", STYLE_ADDED},      [SIGN_OWN_CLAIM] = {"c", STYLE_FAINT},
                 [SIGN_REMOVED] = {"-", STYLE_REMOVED}, [SIGN_CHANGED] = {NULL, STYLE_ADDED},
                 [SIGN_CLAIM] = {"C", STYLE_NOTICE},    [SIGN_MARK] = {"M", STYLE_NOTICE},
                 [SIGN_LOCK] = {"L", STYLE_NOTICE},     [SIGN_FAULT] = {"!", STYLE_ERROR}};
    const Sign sign = sign_of(painter->sheet, (Span){row->span.start, row->next});
    paint_text(pen, slice_of(sign == SIGN_CHANGED ? paint_glyph(GLYPH_CHANGED) : looks[sign].text),
               looks[sign].style);
}

static void find_emphasis(Painter *painter, Row row, Emphasis emphasis)
{
    Document *document = &painter->sheet->document;
    Span visible = row.span;
    /* Folds can hide megabytes, so each stretch between them is looked at alone. */
    for (int count = 1; count <= painter->area.height; count++) {
        visible.end = row.span.end;
        const bool is_folded = row.is_folded;
        const bool is_last =
            count == painter->area.height || !layout_step_down(&painter->layout, &row);
        if (!is_folded && !is_last)
            continue;
        if (document->format == FORMAT_XML)
            drafts_find(document, visible, &painter->drafts);
        if (emphasis.find)
            emphasis.find(emphasis.context, visible, &painter->found);
        if (emphasis.spell)
            emphasis.spell(emphasis.context, visible, &painter->misspelt);
        visible.start = row.span.start;
        if (is_last)
            break;
    }
}

static void find_matching_names(Painter *painter)
{
    Document *document = &painter->sheet->document;
    const size_t cursor = document->caret.cursor;
    const LexState state = context_state_at(document, cursor);
    if (document->format != FORMAT_XML ||
        !(lex_in_start_tag(state) || state.place == LEX_END_TAG) ||
        !context_token_around(document, cursor).tag)
        return;
    const Token tag = context_token_around(document, cursor);
    const size_t start =
        tag.tag == TAG_END ? context_parent_start(document, tag.span.start) : tag.span.start;
    /* Finding the end of a huge element is worth no delay. */
    if (start == NO_OFFSET || (tag.tag == TAG_START && !rope_is_summed(&document->rope)))
        return;
    const Element element = context_element_starting(document, start);
    if (!element_is_collapsed(element)) {
        painter->names[0] = (Span){start + 1, start + 1 + element.name_size};
        painter->names[1] =
            (Span){element.end_tag.start + 2, element.end_tag.start + 2 + element.name_size};
    }
}

Pen text_view_paint(Sheet *sheet, Area area, Emphasis emphasis)
{
    Document *document = &sheet->document;
    Painter painter = {.sheet = sheet, .area = area, .selection = document_selection(document)};
    Pen cursor = {-1, 0, 0};
    sheet_follow(sheet);
    painter.layout = text_view_layout_in(sheet, area, &painter.gutter);
    if (!sheet->view.is_scrolled_away)
        layout_scroll_to_cursor(&painter.layout, area.height);
    Row row = layout_row_holding(&painter.layout, sheet->view.top);
    find_emphasis(&painter, row, emphasis);
    find_matching_names(&painter);
    painter.highlighted = row.span.start;
    const RopeTally top = rope_tally(&document->rope, row.span.start);
    const size_t at = document->caret.cursor;
    painter.highlighter.state = top.state;
    size_t line = top.lines + 1;
    for (int index = 0; index < area.height; index++) {
        Pen pen = pen_in(area, index);
        const bool holds_cursor =
            at >= row.span.start && (at < row.span.end || (row.ends_line && at == row.span.end));
        if (painter.gutter && (row.span.start == row.line_start || index == 0))
            paint_format(&pen, holds_cursor ? STYLE_STRONG : STYLE_FAINT, "%*zu",
                         painter.gutter - 2, line);
        pen.column = area.left + painter.gutter - 2;
        if (painter.gutter)
            paint_sign(&painter, &row, &pen);
        pen.column = area.left + painter.gutter;
        paint_row(&painter, &row, pen);
        if (holds_cursor)
            cursor =
                (Pen){pen.row,
                      pen.column + layout_column_of(&painter.layout, &row, at) - sheet->view.left,
                      pen.limit};
        line =
            row.is_folded ? rope_tally(&document->rope, row.next).lines + 1 : line + row.ends_line;
        if (!layout_step_down(&painter.layout, &row))
            break;
    }
    layout_free(&painter.layout);
    ARRAY_FREE(&painter.drafts);
    ARRAY_FREE(&painter.found);
    ARRAY_FREE(&painter.misspelt);
    document_forget_peeks(document);
    return cursor;
}
