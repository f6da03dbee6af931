#include "model/edit/context.h"

#include "model/support/bytes.h"
#include "model/tree/node_path.h"

/* A path is for the status line, which could not show more. */
enum { MOST_PATH_STEPS = 24, LONGEST_PATH_NAME = 200 };

Token context_token_starting(Document *document, size_t start)
{
    const bool in_subset = context_state_at(document, start).in_subset;
    const Span span = {start, rope_next_text(&document->rope, start + 1, in_subset)};
    const char second = document_byte_at(document, start + 1);
    if (second == '?')
        return (Token){span, NODE_INSTRUCTION, TAG_NONE};
    if (document_has_text_at(document, start, "<!--"))
        return (Token){span, NODE_COMMENT, TAG_NONE};
    if (in_subset)
        return (Token){span, NODE_DECLARATION, TAG_NONE};
    if (second == '/')
        return (Token){span, NODE_ELEMENT, TAG_END};
    if (second != '!') {
        const bool is_empty =
            span_size(span) > 2 && document_byte_at(document, span.end - 2) == '/';
        return (Token){span, NODE_ELEMENT, is_empty ? TAG_EMPTY : TAG_START};
    }
    if (document_has_text_at(document, start, "<![CDATA["))
        return (Token){span, NODE_CDATA, TAG_NONE};
    const bool is_doctype = document_has_text_at(document, start, "<!DOCTYPE");
    return (Token){span, is_doctype ? NODE_DOCTYPE : NODE_DECLARATION, TAG_NONE};
}

Token context_token_around(Document *document, size_t offset)
{
    const LexState state = context_state_at(document, offset);
    return context_token_starting(
        document,
        rope_previous_text(&document->rope, offset, state.in_subset && state.place != LEX_TEXT));
}

Token context_outer_token(Document *document, size_t offset)
{
    return context_token_starting(document, rope_previous_text(&document->rope, offset, false));
}

Span context_token_body(Token token)
{
    const MarkupDelimiters delimiters = token.tag || token.kind == NODE_DECLARATION
                                            ? (MarkupDelimiters){"<!", ">"}
                                            : scan_delimiters(token.kind);
    const size_t start = min_size(token.span.start + strlen(delimiters.opener), token.span.end);
    const size_t end = token.span.end - min_size(strlen(delimiters.closer), token.span.end);
    return (Span){start, max_size(start, end)};
}

/* The last place at which fewer elements were open lies in the parent's start tag. */
size_t context_parent_start(Document *document, size_t offset)
{
    const size_t depth = context_depth_at(document, offset);
    const size_t in_tag =
        depth ? rope_previous_shallower(&document->rope, offset, depth) : NO_OFFSET;
    return in_tag == NO_OFFSET ? NO_OFFSET : rope_previous_text(&document->rope, in_tag, false);
}

Slice context_name_starting(Document *document, size_t start)
{
    enum { USUAL_SIZE = 64, GROWTH = 8 };
    for (size_t size = USUAL_SIZE;; size *= GROWTH) {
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
    const size_t end = rope_next_shallower(&document->rope, tag.span.end,
                                           context_depth_at(document, tag.span.end));
    if (end != NO_OFFSET)
        element.end_tag = (Span){rope_previous_text(&document->rope, end - 1, false), end};
    return element;
}

Slice context_start_tag(Document *document, size_t start)
{
    const size_t end = context_token_starting(document, start).span.end;
    return document_peek(document, (Span){start, min_size(end, start + CONTEXT_LARGEST_TAG)});
}

/* The start of the element whose tag holds `offset`, else of the one whose content does. */
static size_t element_around(Document *document, size_t offset)
{
    if (lex_in_start_tag(context_state_at(document, offset))) {
        const Token token = context_token_around(document, offset);
        if (token_is_opening(token))
            return token.span.start;
    }
    return context_parent_start(document, offset);
}

size_t context_element_near(Document *document, size_t offset)
{
    const bool starts_here = document_byte_at(document, offset) == '<' &&
                             !strchr("/!?", document_byte_at(document, offset + 1)) &&
                             lex_in_content(context_state_at(document, offset));
    return starts_here ? offset : element_around(document, offset);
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
    const size_t from = offset - min_size(offset, CONTEXT_LONGEST_REFERENCE);
    const Slice text = document_peek(document, (Span){from, offset + CONTEXT_LONGEST_REFERENCE});
    const char *ampersand = bytes_find_last(text.data, '&', min_size(offset - from, text.size));
    if (!ampersand)
        return (Span){offset, offset};
    const size_t start = (size_t)(ampersand - text.data), end = from + scan_reference(text, start);
    return end >= offset ? (Span){from + start, end} : (Span){offset, offset};
}

bool context_cuts_reference(Document *document, size_t offset)
{
    const Span reference = context_reference_before(document, offset);
    return span_size(reference) &&
           (reference.end > offset || document_byte_at(document, offset - 1) != ';');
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

static void add_step(Buffer *path, NodeKind kind, Slice name)
{
    node_path_add_step(path, kind, slice_cut(name, 0, min_size(name.size, LONGEST_PATH_NAME)), 0);
}

void context_path_at(Document *document, size_t offset, Buffer *path)
{
    const size_t path_start = path->size;
    size_t starts[MOST_PATH_STEPS], count = 0, start = element_around(document, offset);
    for (; start != NO_OFFSET && count < MOST_PATH_STEPS;
         start = context_parent_start(document, start))
        starts[count++] = start;
    if (start != NO_OFFSET)
        buffer_add_string(path, "...");
    for (size_t i = count; i-- > 0;)
        add_step(path, NODE_ELEMENT, context_name_starting(document, starts[i] + 1));
    const LexPlace place = context_state_at(document, offset).place;
    Attribute attribute;
    if (count && place >= LEX_ATTRIBUTE && place <= LEX_VALUE &&
        context_attribute_at(document, context_token_starting(document, starts[0]), offset,
                             &attribute))
        add_step(path, NODE_ATTRIBUTE, document_peek(document, attribute.name));
    node_path_finish(path, path_start);
}
