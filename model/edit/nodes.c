#include "model/edit/nodes.h"

#include "model/edit/lines.h"

bool nodes_is_after_wrapping(Document *document)
{
    return document->recent.wrapper != NO_OFFSET &&
           context_token_starting(document, document->recent.wrapper).span.end ==
               document->caret.cursor;
}

bool nodes_is_block(Document *document, Span span)
{
    return lines_is_first_on_line(document, span.start) &&
           lines_skip_space_forwards(document, span.end) >= lines_end_of(document, span.end);
}

size_t nodes_start_of_walk(Document *document)
{
    const size_t cursor = document->caret.cursor;
    const bool is_in_new = document->format == FORMAT_XML &&
                           document_has_text_at(document, cursor, "</") &&
                           lex_in_content(context_state_at(document, cursor)) &&
                           context_parent_start(document, cursor) == document->opened &&
                           context_token_starting(document, document->opened).span.end == cursor;
    return is_in_new ? context_token_starting(document, cursor).span.end : cursor;
}

/* The nodes that begin on `line`, which starts with markup; or the element whose end tag that is.
 */
static Span nodes_on_line(Document *document, Span line)
{
    Span span = context_node_of_token(document, context_token_starting(document, line.start));
    while (span.start == line.start && span.end < line.end) {
        const Span next = nodes_sibling_of(document, span.end, FORWARDS);
        if (!span_size(next) || next.start >= line.end)
            break;
        span.end = next.end;
    }
    return span;
}

Span nodes_lines_at_cursor(Document *document)
{
    const size_t cursor = document->caret.cursor,
                 first = lines_indentation_at(document, cursor).end;
    const bool is_content =
        document->format == FORMAT_XML && lex_in_content(context_state_at(document, first));
    Span span = {first, lines_end_of(document, cursor)};
    if (is_content && document_byte_at(document, first) == '<' &&
        !nodes_is_balanced(document, span)) {
        span = nodes_on_line(document, span);
        if (!nodes_is_block(document, span))
            return span;
    } else if (is_content &&
               context_depth_at(document, span.end) < context_depth_at(document, first)) {
        /* The end tag stays, and so must the line end after it. */
        return (Span){lines_previous_position(document, lines_start_of(document, first)), span.end};
    }
    return (Span){lines_start_of(document, span.start),
                  lines_next_position(document, lines_end_of(document, span.end))};
}

Span nodes_at_cursor(Document *document)
{
    const size_t cursor = document->caret.cursor;
    if (nodes_is_after_wrapping(document))
        return element_span(context_element_starting(document, document->recent.wrapper));
    if (!lex_in_content(context_state_at(document, cursor)))
        return context_node_of_token(document, context_outer_token(document, cursor));
    const size_t next = lines_is_first_on_line(document, cursor)
                            ? lines_indentation_at(document, cursor).end
                            : cursor;
    if (document_byte_at(document, next) == '<')
        return context_node_of_token(document, context_token_starting(document, next));
    if (cursor && document_byte_at(document, cursor - 1) == '>' &&
        cursor == lines_end_of(document, cursor) &&
        !lex_in_content(context_state_at(document, cursor - 1)))
        return context_node_of_token(document, context_outer_token(document, cursor - 1));
    const size_t parent = context_parent_start(document, cursor);
    return parent == NO_OFFSET ? (Span){cursor, cursor}
                               : element_span(context_element_starting(document, parent));
}

size_t nodes_element_at_cursor(Document *document)
{
    const Span selection = document_selection(document);
    const Span node = span_size(selection) ? selection : nodes_at_cursor(document);
    return context_element_near(document, node.start);
}

Span nodes_sibling_of(Document *document, size_t offset, Direction direction)
{
    const Span none = {offset, offset};
    if (direction == FORWARDS) {
        offset = context_next_markup(document, offset, document_size(document));
        if (offset == document_size(document) || document_has_text_at(document, offset, "</"))
            return none;
        return context_node_of_token(document, context_token_starting(document, offset));
    }
    while (offset && (document_byte_at(document, offset - 1) != '>' ||
                      lex_in_content(context_state_at(document, offset - 1))))
        offset--;
    const Token token = offset ? context_outer_token(document, offset - 1) : (Token){0};
    return !offset || token.tag == TAG_START ? none : context_node_of_token(document, token);
}

static bool is_boundary(Document *document, size_t offset)
{
    return lex_in_content(context_state_at(document, offset)) &&
           !context_cuts_reference(document, offset);
}

bool nodes_is_balanced(Document *document, Span span)
{
    return is_boundary(document, span.start) && is_boundary(document, span.end) &&
           context_parent_start(document, span.start) == context_parent_start(document, span.end);
}

static bool is_larger(Span candidate, Span span)
{
    return candidate.start <= span.start && candidate.end >= span.end &&
           span_size(candidate) > span_size(span);
}

Span nodes_grow_span(Document *document, Span span)
{
    const LexState state = context_state_at(document, span.start);
    enum { WORD, INSIDE, ATTRIBUTE, NODE, CANDIDATE_COUNT };
    Span candidates[CANDIDATE_COUNT] = {[WORD] = lines_word_at(document, span.start)};
    size_t from = span.start;
    if (!lex_in_content(state)) {
        const Token token = context_token_around(document, span.start);
        Attribute attribute;
        if (token_is_opening(token) &&
            context_attribute_at(document, token, span.start, &attribute)) {
            candidates[INSIDE] = attribute.value;
            candidates[ATTRIBUTE] = attribute.whole;
        } else if (!token.tag) {
            candidates[INSIDE] = context_token_body(token);
        }
        candidates[NODE] = context_node_of_token(document, token);
        from = rope_previous_text(&document->rope, candidates[NODE].start, false);
    } else if (document_byte_at(document, span.start) == '<' &&
               !document_has_text_at(document, span.start, "</")) {
        /* A word that ends here is not what is meant. */
        candidates[WORD] =
            context_node_of_token(document, context_token_starting(document, span.start));
    }
    for (size_t i = 0; i < COUNT_OF(candidates); i++)
        if (is_larger(candidates[i], span))
            return candidates[i];
    for (size_t parent = context_parent_start(document, from); parent != NO_OFFSET;
         parent = context_parent_start(document, parent)) {
        const Element element = context_element_starting(document, parent);
        if (is_larger(element_content(element), span))
            return element_content(element);
        if (is_larger(element_span(element), span))
            return element_span(element);
    }
    return (Span){lines_first_position(document), document_size(document)};
}

size_t nodes_matching_tag(Document *document)
{
    const size_t cursor = document->caret.cursor, start = context_element_near(document, cursor);
    if (start == NO_OFFSET)
        return NO_OFFSET;
    const Element element = context_element_starting(document, start);
    return cursor < element.start_tag.end && !element_is_collapsed(element) ? element.end_tag.start
                                                                            : start;
}
