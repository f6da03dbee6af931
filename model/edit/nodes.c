#include "model/edit/nodes.h"

#include "model/edit/lines.h"

bool is_after_wrapping(Document *document)
{
    return document->sequel.wrapper != NO_OFFSET &&
           token_starting(document, document->sequel.wrapper).span.end == document->caret.cursor;
}

bool is_block(Document *document, Span span)
{
    return starts_its_line(document, span.start) &&
           skip_space_forwards(document, span.end) >= end_of_line(document, span.end);
}

size_t start_of_walk(Document *document)
{
    const size_t cursor = document->caret.cursor;
    const bool is_in_new = document->format == FORMAT_XML && has_text_at(document, cursor, "</") &&
                           lex_in_content(state_at(document, cursor)) &&
                           parent_start(document, cursor) == document->opened &&
                           token_starting(document, document->opened).span.end == cursor;
    return is_in_new ? token_starting(document, cursor).span.end : cursor;
}

Span lines_at_cursor(Document *document)
{
    const size_t cursor = document->caret.cursor, first = indentation_at(document, cursor).end;
    Span span = {first, end_of_line(document, cursor)};
    if (document->format == FORMAT_XML && byte_at(document, first) == '<' &&
        lex_in_content(state_at(document, first)) && !is_balanced(document, span)) {
        const Span line = span;
        span = node_of_token(document, token_starting(document, first));
        /* The node that reaches beyond the line need not be its first. */
        for (Span next = span; span.start == first && span.end < line.end &&
                               span_size(next = sibling_of(document, next.end, FORWARDS)) &&
                               next.start < line.end;)
            span.end = next.end;
        if (!is_block(document, span))
            return span;
    } else if (document->format == FORMAT_XML && lex_in_content(state_at(document, first)) &&
               depth_at(document, span.end) < depth_at(document, first)) {
        /* The end tag stays, and so must the line end after it. */
        return (Span){previous_position(document, start_of_line(document, first)), span.end};
    }
    return (Span){start_of_line(document, span.start),
                  next_position(document, end_of_line(document, span.end))};
}

Span node_at_cursor(Document *document)
{
    const size_t cursor = document->caret.cursor;
    if (is_after_wrapping(document))
        return element_span(element_starting(document, document->sequel.wrapper));
    if (!lex_in_content(state_at(document, cursor)))
        return node_of_token(
            document, token_starting(document, rope_previous_text(&document->rope, cursor, false)));
    const size_t next =
        starts_its_line(document, cursor) ? indentation_at(document, cursor).end : cursor;
    if (byte_at(document, next) == '<')
        return node_of_token(document, token_starting(document, next));
    if (cursor && byte_at(document, cursor - 1) == '>' && cursor == end_of_line(document, cursor) &&
        !lex_in_content(state_at(document, cursor - 1)))
        return node_of_token(
            document,
            token_starting(document, rope_previous_text(&document->rope, cursor - 1, false)));
    const size_t parent = parent_start(document, cursor);
    return parent == NO_OFFSET ? (Span){cursor, cursor}
                               : element_span(element_starting(document, parent));
}

size_t element_at_cursor(Document *document)
{
    const Span selection = document_selection(document);
    const Span node = span_size(selection) ? selection : node_at_cursor(document);
    return element_near(document, node.start);
}

Span sibling_of(Document *document, size_t offset, Direction direction)
{
    const Span none = {offset, offset};
    if (direction == FORWARDS) {
        offset = next_markup(document, offset, document_size(document));
        if (offset == document_size(document) || has_text_at(document, offset, "</"))
            return none;
        return node_of_token(document, token_starting(document, offset));
    }
    while (offset &&
           (byte_at(document, offset - 1) != '>' || lex_in_content(state_at(document, offset - 1))))
        offset--;
    const Token token =
        offset ? token_starting(document, rope_previous_text(&document->rope, offset - 1, false))
               : (Token){0};
    return !offset || token.tag == TAG_START ? none : node_of_token(document, token);
}

static bool is_boundary(Document *document, size_t offset)
{
    return lex_in_content(state_at(document, offset)) && !cuts_reference(document, offset);
}

bool is_balanced(Document *document, Span span)
{
    return is_boundary(document, span.start) && is_boundary(document, span.end) &&
           parent_start(document, span.start) == parent_start(document, span.end);
}

static bool is_larger(Span candidate, Span span)
{
    return candidate.start <= span.start && candidate.end >= span.end &&
           span_size(candidate) > span_size(span);
}

Span grow_span(Document *document, Span span)
{
    const LexState state = state_at(document, span.start);
    Span candidates[5] = {word_at(document, span.start)};
    size_t from = span.start;
    if (!lex_in_content(state)) {
        const Token token = token_around(document, span.start);
        Attribute attribute;
        if (is_opening(token) && attribute_at(document, token, span.start, &attribute)) {
            candidates[1] = attribute.value;
            candidates[2] = attribute.whole;
        } else if (!token.tag) {
            candidates[1] = token_body(token);
        }
        candidates[3] = node_of_token(document, token);
        from = rope_previous_text(&document->rope, candidates[3].start, false);
    } else if (byte_at(document, span.start) == '<' && !has_text_at(document, span.start, "</")) {
        candidates[0] = node_of_token(document, token_starting(document, span.start));
    }
    for (size_t i = 0; i < COUNT_OF(candidates); i++)
        if (is_larger(candidates[i], span))
            return candidates[i];
    for (size_t parent = parent_start(document, from); parent != NO_OFFSET;
         parent = parent_start(document, parent)) {
        const Element element = element_starting(document, parent);
        if (is_larger(element_content(element), span))
            return element_content(element);
        if (is_larger(element_span(element), span))
            return element_span(element);
    }
    return (Span){first_position(document), document_size(document)};
}

size_t matching_tag(Document *document)
{
    const size_t cursor = document->caret.cursor, start = element_near(document, cursor);
    if (start == NO_OFFSET)
        return NO_OFFSET;
    const Element element = element_starting(document, start);
    return cursor < element.start_tag.end && !is_collapsed(element) ? element.end_tag.start : start;
}
