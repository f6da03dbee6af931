#include "ui/editor/highlighting.h"

#include "model/support/unicode.h"

static Style style_in_markup(LexState before, LexState after, char byte, char next)
{
    /* A byte that closes something is styled as that; any other, as what it leads into. */
    const bool closes =
        after.place == LEX_TEXT || before.place == LEX_VALUE || before.place == LEX_LITERAL;
    const LexPlace place = closes ? before.place : after.place;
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

Style highlighting_next(Highlighter *highlighter, Slice text, Span cell)
{
    const LexState before = highlighter->state;
    const char byte = text.data[cell.start];
    for (size_t at = cell.start; at < cell.end; at++)
        (void)lex_step(&highlighter->state, text.data[at]);
    const bool is_text = lex_in_content(before) && lex_in_content(highlighter->state);
    const bool was_in_reference = highlighter->in_reference && !is_space(byte);
    highlighter->in_reference = (is_text || highlighter->state.place == LEX_VALUE) &&
                                (byte == '&' || (was_in_reference && byte != ';'));
    if (highlighter->in_reference || (was_in_reference && byte == ';'))
        return STYLE_REFERENCE;
    if (is_text)
        return STYLE_TEXT;
    if (slice_has_at(text, cell.start, "<!--") && before.place == LEX_TEXT)
        return STYLE_COMMENT;
    return style_in_markup(before, highlighter->state, byte,
                           cell.end < text.size ? text.data[cell.end] : '\0');
}
