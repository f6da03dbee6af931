#include "ui/editor/text_view.h"

#include "model/edit/drafts.h"

typedef struct {
    Sheet *sheet;
    Layout layout;
    Area area;
    int gutter;
    Span selection;
    Span names[2]; /* of the element whose tag the cursor is in */
    Drafts drafts;
    Spans found, misspelt;
    Colourer colourer;
    size_t coloured; /* the offset that the colourer has reached */
} Painter;

Layout text_view_layout_in(Sheet *sheet, Area area, int *gutter)
{
    const size_t top = min_size(max_size(sheet->view.top, sheet->document.caret.cursor),
                                document_size(&sheet->document));
    int columns = 5;
    for (size_t last = rope_tally(&sheet->document.rope, top).lines + (size_t)area.height;
         last >= 1000; last /= 10)
        columns++;
    columns = area.width > 3 * columns ? columns : 0;
    if (gutter)
        *gutter = columns;
    return (Layout){.sheet = sheet, .width = area.width - columns};
}

static Style style_in_markup(LexState before, LexState after, char byte, char next)
{
    const LexPlace place =
        after.place == LEX_TEXT || before.place == LEX_VALUE || before.place == LEX_LITERAL
            ? before.place
            : after.place;
    const bool is_sign = byte == '<' || byte == '>' || byte == '/' || byte == '=';
    if (place == LEX_COMMENT || place == LEX_BANG_DASH || (place == LEX_BANG && next == '-'))
        return STYLE_COMMENT;
    if (place == LEX_VALUE || place == LEX_LITERAL)
        return STYLE_VALUE;
    if (place == LEX_CDATA)
        return before.place != LEX_CDATA || after.place == LEX_TEXT ||
                       (byte == ']' && (next == ']' || next == '>'))
                   ? STYLE_SPECIAL
                   : STYLE_TEXT;
    if (place > LEX_END_TAG || before.in_subset || (byte == '<' && (next == '?' || next == '!')))
        return STYLE_SPECIAL;
    if (is_sign)
        return STYLE_DELIMITER;
    return place == LEX_NAME || place == LEX_END_TAG ? STYLE_NAME : STYLE_ATTRIBUTE;
}

Style text_view_colour_next(Colourer *colourer, Slice text, Span cell)
{
    const LexState before = colourer->state;
    const char byte = text.data[cell.start];
    for (size_t at = cell.start; at < cell.end; at++)
        (void)lex_step(&colourer->state, text.data[at]);
    const bool is_text = lex_in_content(before) && lex_in_content(colourer->state);
    const bool was_in_reference = colourer->in_reference && !is_space(byte);
    colourer->in_reference = (is_text || colourer->state.place == LEX_VALUE) &&
                             (byte == '&' || (was_in_reference && byte != ';'));
    if (colourer->in_reference || (was_in_reference && byte == ';'))
        return STYLE_REFERENCE;
    if (is_text)
        return STYLE_TEXT;
    if (slice_has_at(text, cell.start, "<!--") && before.place == LEX_TEXT)
        return STYLE_COMMENT;
    return style_in_markup(before, colourer->state, byte,
                           cell.end < text.size ? text.data[cell.end] : '\0');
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
    if (is_xml && row->span.start - min_size(painter->coloured, row->span.start) > 2)
        painter->colourer = (Colourer){state_at(document, row->span.start), false};
    else if (is_xml && row->span.start > painter->coloured)
        (void)text_view_colour_next(&painter->colourer, slice_of("\n"), (Span){0, 1});
    const Slice text = layout_row_text(&painter->layout, row);
    const int origin = pen.column + row->indent - painter->sheet->view.left;
    int column = 0;
    for (size_t at = 0; at < text.size;) {
        const Cell cell = paint_measure_cell(text, at, column);
        const Style style =
            is_xml ? text_view_colour_next(&painter->colourer, text, (Span){at, at + cell.size})
                   : STYLE_TEXT;
        if (origin + column >= pen.column && origin + column < pen.limit)
            paint_cell(&(Pen){pen.row, origin + column, pen.limit},
                       slice_cut(text, at, at + cell.size), cell.width,
                       emphasised(painter, row->span.start + at, style));
        column += cell.width;
        at += cell.size;
    }
    painter->coloured = row->span.end;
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

static void paint_sign(const Painter *painter, const Row *row, Pen *pen)
{
    const Findings *findings = &painter->sheet->findings;
    const Span span = {row->span.start, row->next};
    const char *sign = " ";
    Style style = STYLE_ADDED;
    EACH (change, &findings->survey.changes)
        if (change->start < span.end && (change->end > span.start || change->start >= span.start))
            sign = span_size(*change) || *sign != ' ' ? paint_glyph(GLYPH_CHANGED) : "-";
    style = *sign == '-' ? STYLE_REMOVED : style;
    EACH (claim, &findings->survey.claims) {
        /* One's own claim gives way to the marks of one's changes. */
        if (claim->span.start < span.end && claim->span.end > span.start &&
            span_size(claim->span) && (!claim->is_own || *sign == ' ')) {
            sign = claim->is_own ? "c" : "C";
            style = claim->is_own ? STYLE_FAINT : STYLE_NOTICE;
        }
    }
    EACH (pin, &findings->survey.pins) {
        if (span_holds(span, pin->offset)) {
            sign = pin->kind == PIN_LOCK || *sign == 'L' ? "L" : "M";
            style = STYLE_NOTICE;
        }
    }
    bool is_faulty =
        is_in_repair(painter->sheet) && span_holds(span, painter->sheet->source.fault.offset);
    EACH (problem, &findings->problems)
        is_faulty |= span_holds(span, problem->offset);
    paint_text(pen, slice_of(is_faulty ? "!" : sign), is_faulty ? STYLE_ERROR : style);
}

static void find_emphasis(Painter *painter, Row row, Emphasis emphasis)
{
    Document *document = &painter->sheet->document;
    const size_t cursor = document->caret.cursor;
    Span visible = row.span;
    /* Folds can hide megabytes, so each stretch between them is looked at alone. */
    for (int count = 1; count <= painter->area.height; count++) {
        visible.end = row.span.end;
        const bool is_folded = row.is_folded, is_last = count == painter->area.height ||
                                                        !layout_step_down(&painter->layout, &row);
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
    const LexState state = state_at(document, cursor);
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
    if (!is_collapsed(element)) {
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
    if (!sheet->view.is_adrift)
        layout_scroll_to_cursor(&painter.layout, area.height);
    Row row = layout_row_holding(&painter.layout, sheet->view.top);
    find_emphasis(&painter, row, emphasis);
    const Tallied top = rope_tally(&document->rope, painter.coloured = row.span.start);
    const size_t at = document->caret.cursor;
    painter.colourer.state = top.state;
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
