#include "model/edit/context.h"

#include "model/support/bytes.h"

enum { LONGEST_REFERENCE = 128, MOST_PATH_STEPS = 24 };

Token context_token_starting(Document *document, size_t start)
{
    const bool in_subset = state_at(document, start).in_subset;
    const Span span = {start, rope_next_text(&document->rope, start + 1, in_subset)};
    const char second = byte_at(document, start + 1);
    if (second == '?')
        return (Token){span, NODE_INSTRUCTION, TAG_NONE};
    if (document_has_text_at(document, start, "<!--"))
        return (Token){span, NODE_COMMENT, TAG_NONE};
    if (in_subset)
        return (Token){span, NODE_DECLARATION, TAG_NONE};
    if (second == '!') {
        const NodeKind kind =
            document_has_text_at(document, start, "<!DOCTYPE") ? NODE_DOCTYPE : NODE_DECLARATION;
        return (Token){span, document_has_text_at(document, start, "<![CDATA[") ? NODE_CDATA : kind,
                       TAG_NONE};
    }
    const TagKind opening =
        span_size(span) > 2 && byte_at(document, span.end - 2) == '/' ? TAG_EMPTY : TAG_START;
    return (Token){span, NODE_ELEMENT, second == '/' ? TAG_END : opening};
}

Token context_token_around(Document *document, size_t offset)
{
    const LexState state = state_at(document, offset);
    return context_token_starting(
        document,
        rope_previous_text(&document->rope, offset, state.in_subset && state.place != LEX_TEXT));
}

Span context_token_body(Token token)
{
    size_t opener = 2, closer = token.kind == NODE_INSTRUCTION ? 2 : 1;
    if (token.kind == NODE_COMMENT || token.kind == NODE_CDATA)
        closer = 3;
    if (token.kind == NODE_COMMENT || token.kind == NODE_CDATA || token.kind == NODE_DOCTYPE)
        opener = token.kind == NODE_COMMENT ? strlen("<!--") : strlen("<![CDATA[");
    const size_t start = min_size(token.span.start + opener, token.span.end);
    return (Span){start, max_size(start, token.span.end - min_size(closer, token.span.end))};
}

size_t context_parent_start(Document *document, size_t offset)
{
    const size_t depth = depth_at(document, offset);
    const size_t in_tag =
        depth ? rope_previous_shallower(&document->rope, offset, depth) : NO_OFFSET;
    return in_tag == NO_OFFSET ? NO_OFFSET : rope_previous_text(&document->rope, in_tag, false);
}

Slice context_name_starting(Document *document, size_t start)
{
    for (size_t size = 64;; size *= 8) {
        const Slice text = document_peek(document, (Span){start, start + size});
        const size_t end = scan_name(text, 0);
        if (end < size)
            return slice_cut(text, 0, end);
    }
}

Element context_element_starting(Document *document, size_t start)
{
    const Token tag = context_token_starting(document, start);
    Element element = {
        tag.span, {tag.span.end, tag.span.end}, context_name_starting(document, start + 1).size};
    if (tag.tag != TAG_START)
        return element;
    const size_t end =
        rope_next_shallower(&document->rope, tag.span.end, depth_at(document, tag.span.end));
    if (end != NO_OFFSET)
        element.end_tag = (Span){rope_previous_text(&document->rope, end - 1, false), end};
    return element;
}

size_t context_element_around(Document *document, size_t offset)
{
    if (lex_in_start_tag(state_at(document, offset))) {
        const Token token = context_token_around(document, offset);
        if (is_opening(token))
            return token.span.start;
    }
    return context_parent_start(document, offset);
}

size_t context_element_near(Document *document, size_t offset)
{
    const bool starts_here = byte_at(document, offset) == '<' &&
                             !strchr("/!?", byte_at(document, offset + 1)) &&
                             lex_in_content(state_at(document, offset));
    return starts_here ? offset : context_element_around(document, offset);
}

Span context_node_of_token(Document *document, Token token)
{
    const size_t start =
        token.tag == TAG_END ? context_parent_start(document, token.span.start) : token.span.start;
    return token.tag && start != NO_OFFSET ? element_span(context_element_starting(document, start))
                                           : token.span;
}

Span context_reference_before(Document *document, size_t offset)
{
    const size_t from = offset - min_size(offset, LONGEST_REFERENCE);
    const Slice text = document_peek(document, (Span){from, offset + LONGEST_REFERENCE});
    const char *ampersand = bytes_find_last(text.data, '&', min_size(offset - from, text.size));
    if (!ampersand)
        return (Span){offset, offset};
    const size_t start = (size_t)(ampersand - text.data), end = from + scan_reference(text, start);
    return end >= offset ? (Span){from + start, end} : (Span){offset, offset};
}

bool context_cuts_reference(Document *document, size_t offset)
{
    const Span reference = context_reference_before(document, offset);
    return span_size(reference) && (reference.end > offset || byte_at(document, offset - 1) != ';');
}

bool context_attribute_at(Document *document, Token tag, size_t offset, Attribute *attribute)
{
    const Slice text = document_peek(document, tag.span);
    const size_t base = tag.span.start;
    for (Attribute found = {0};
         scan_next_attribute(text, &found) && base + found.whole.start <= offset;) {
        *attribute = (Attribute){{base + found.whole.start, base + found.whole.end},
                                 {base + found.name.start, base + found.name.end},
                                 {base + found.value.start, base + found.value.end}};
        if (offset <= attribute->whole.end)
            return true;
    }
    return false;
}

size_t context_next_markup(Document *document, size_t at, size_t limit)
{
    while (at < limit) {
        const Slice bytes = rope_bytes_at(&document->rope, at);
        at += slice_find_byte(bytes, 0, '<');
        if (slice_has_byte(bytes, '<'))
            break;
    }
    return min_size(at, limit);
}

size_t context_root_start(Document *document, Span *doctype)
{
    if (doctype)
        *doctype = (Span){0, 0};
    for (size_t at = 0; (at = context_next_markup(document, at, document_size(document))) <
                        document_size(document);) {
        const Token token = context_token_starting(document, at);
        /* A draft with no name may yet become a comment. */
        if (token.tag && !document_has_text_at(document, at, "<></>"))
            return at;
        if (token.kind == NODE_DOCTYPE && doctype)
            *doctype = token.span;
        at = token.span.end + (token.tag ? strlen("</>") : 0);
    }
    return NO_OFFSET;
}

void context_path_at(Document *document, size_t offset, Buffer *path)
{
    size_t starts[MOST_PATH_STEPS], count = 0, start = context_element_around(document, offset);
    for (; start != NO_OFFSET && count < MOST_PATH_STEPS;
         start = context_parent_start(document, start))
        starts[count++] = start;
    buffer_add_string(path, start != NO_OFFSET ? "..." : (count ? "" : "/"));
    for (size_t i = count; i-- > 0;) {
        const Slice name = context_name_starting(document, starts[i] + 1);
        buffer_printf(path, "/%.*s", SLICE_ARGS(name));
    }
    const LexPlace place = state_at(document, offset).place;
    Attribute attribute;
    if (count && place >= LEX_ATTRIBUTE && place <= LEX_VALUE &&
        context_attribute_at(document, context_token_starting(document, starts[0]), offset,
                             &attribute)) {
        const Slice name = document_peek(document, attribute.name);
        buffer_printf(path, "/@%.*s", SLICE_ARGS(name));
    }
}
