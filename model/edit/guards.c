#include "model/edit/guards.h"

#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "model/encoding/encode.h"

bool guard_type_over(Document *document, Typed typed)
{
    const size_t cursor = document->caret.cursor;
    if (!slice_equal(document_peek(document, (Span){cursor, cursor + typed.text.size}), typed.text))
        return false;
    document->caret.cursor += typed.text.size;
    return true;
}

/* An edit makes one of the forbidden strings only with so many bytes on either side of it. */
enum { FORBIDDEN_REACH = sizeof "]]>" - 2 };

void guard_escape_cdata_end(Document *document, size_t offset)
{
    for (size_t at = offset - min_size(offset, FORBIDDEN_REACH); at < offset; at++) {
        if (!document_has_text_at(document, at, "]]>") ||
            !lex_in_content(context_state_at(document, at)))
            continue;
        const size_t cursor = document->caret.cursor, sign = at + strlen("]]");
        (void)document_delete(document, (Span){sign, sign + 1}, NODE_CHARACTERS);
        document_insert(document, sign, slice_of("&gt;"), NODE_REFERENCE);
        document->caret.cursor =
            cursor + (cursor > sign && !document->failed ? strlen("&gt;") - 1 : 0);
    }
}

bool guard_check_body_edit(Document *document, Token token, Span span, Slice text, Error *error)
{
    const Span body = context_token_body(token);
    const char *forbidden = token.kind == NODE_COMMENT ? "--" : scan_delimiters(token.kind).closer;
    const Span before = {max_size(body.start, span.start - FORBIDDEN_REACH), span.start},
               after = {span.end, min_size(body.end, span.end + FORBIDDEN_REACH)};
    Buffer joined = {0};
    rope_read(&document->rope, before, &joined);
    buffer_add(&joined, text);
    rope_read(&document->rope, after, &joined);
    const bool ok =
        buffer_ok(&joined, error) &&
        (!slice_contains(buffer_slice(&joined), forbidden) ||
         REFUSE(error, "a %s cannot contain %s", node_kind_name(token.kind), forbidden));
    buffer_free(&joined);
    return ok;
}

bool guard_can_encode(Document *document, uint32_t code)
{
    bool holds = false;
    document->failed |= !encoding_try_character(&document->encoding, code, &holds);
    return holds;
}

bool guard_check_encodable(Document *document, Slice text, Error *error)
{
    Buffer escaped = {0};
    const bool ok = encoding_escape(&document->encoding, text, FORMAT_TEXT, &escaped, error);
    buffer_free(&escaped);
    if (ok || error->kind != ERROR_CONTENT)
        return ok;
    const Character character = utf8_read(text, error->offset);
    return REFUSE(error, "%.*s (U+%04X) is not in %s, and no character reference may stand here",
                  (int)character.size, text.data + error->offset, character.code,
                  document->encoding.name);
}

size_t guard_element_named_at(Document *document, Span span, Span *part)
{
    const LexState state = context_state_at(document, span.start);
    if (state.in_subset ||
        (state.place != LEX_OPENED && state.place != LEX_NAME && state.place != LEX_END_TAG))
        return NO_OFFSET;
    const Token tag = context_token_around(document, span.start);
    const size_t name = token_name_start(tag);
    if (!tag.tag || span.start < name ||
        span.end > name + context_name_starting(document, name).size)
        return NO_OFFSET;
    *part = (Span){span.start - name, span.end - name};
    return tag.tag == TAG_END ? context_parent_start(document, name) : tag.span.start;
}

void guard_edit_name(Document *document, size_t element_start, Span part, Slice text)
{
    const Element element = context_element_starting(document, element_start);
    /* The end tag first, so that the offsets of the start tag hold. */
    const size_t names[] = {element.end_tag.start + strlen("</"), element_start + 1};
    for (size_t i = element_is_collapsed(element); i < COUNT_OF(names); i++) {
        const Span span = {names[i] + part.start, names[i] + part.end};
        document_apply(document, (Operation){.kind = NODE_CHARACTERS,
                                             .at = span.start,
                                             .removed = document_peek(document, span),
                                             .inserted = text});
    }
}

bool guard_check_may_be_named(Document *document, size_t element, Error *error)
{
    Span doctype;
    if (context_takes_content(document, element) ||
        context_name_starting(document, element + 1).size)
        return true;
    const size_t root = context_root_start(document, &doctype);
    Span next = element_span(context_element_starting(document, element));
    do
        next = nodes_sibling_of(document, next.end, FORWARDS);
    while (span_size(next) && !context_token_starting(document, next.start).tag);
    if ((root != NO_OFFSET && root != element) || span_size(next))
        return REFUSE(
            error, "a document has one root element; only comments and instructions go outside it");
    return doctype.end <= element || REFUSE(error, "the root element comes after the doctype");
}

bool guard_check_not_before_declaration(Document *document, size_t offset, Error *error)
{
    return offset > lines_first_position(document) ||
           !scan_is_declaration(document_peek(document, (Span){offset, offset + strlen("<?xml ")}),
                                0) ||
           REFUSE(error, "nothing may come before the XML declaration");
}

static bool is_word_byte(char byte)
{
    return byte && !is_space(byte) && !strchr("<>&", byte);
}

NodeKind guard_kind_of_text(Document *document, Slice text)
{
    const size_t cursor = document->caret.cursor;
    if (is_blank(text))
        return NODE_SEPARATOR;
    if (document->format == FORMAT_XML && text.data[0] == '<')
        return scan_markup(text, 0).kind;
    if (document->format == FORMAT_XML && text.data[0] == '&')
        return NODE_REFERENCE;
    const bool is_in_word = (cursor && is_word_byte(document_byte_at(document, cursor - 1))) ||
                            is_word_byte(document_byte_at(document, cursor));
    return is_in_word && text.size <= UTF8_LONGEST ? NODE_CHARACTERS : NODE_WORD;
}
