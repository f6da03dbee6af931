#include "model/edit/typing_special.h"

#include "model/edit/typing.h"

static bool put(Document *document, Slice text, Error *error)
{
    if (!guard_check_encodable(document, text, error))
        return false;
    document_insert_at_cursor(document, text, guard_kind_of_text(document, text), text.size);
    return true;
}

/* Inserts the rest of an opener with its closer, and steps over the key that asked for it. */
static bool complete(Document *document, const char *rest, NodeKind kind)
{
    document_insert_at_cursor(document, slice_of(rest), kind, 1);
    return true;
}

/* The cursor is in the draft <!>. */
static bool type_after_bang(Document *document, Typed typed, Error *error)
{
    const size_t cursor = document->caret.cursor;
    Span doctype;
    if (typed.code == '-')
        return complete(document, "----", NODE_COMMENT);
    if (context_state_at(document, cursor).in_subset)
        return typed.code >= 'A' && typed.code <= 'Z'
                   ? put(document, typed.text, error)
                   : REFUSE(error, "type ELEMENT, ATTLIST, ENTITY, NOTATION or --");
    if (typed.code == '[')
        return context_takes_content(document, cursor)
                   ? complete(document, "[CDATA[]]", NODE_CDATA)
                   : REFUSE(error, "CDATA must be inside the root element");
    if (context_takes_content(document, cursor) &&
        (typed.code != 'D' || context_depth_at(document, cursor)))
        return typing_retype_as_text(document, (Span){cursor - 2, cursor + 1}, slice_of("<!"),
                                     typed, error);
    if (typed.code != 'D')
        return REFUSE(error, "type -- for a comment, [ for CDATA or D for a doctype");
    if (document->surroundings->is_fragment)
        return REFUSE(error, "a book includes this file as an entity, so it cannot have a doctype");
    if (context_root_start(document, &doctype) < cursor || span_size(doctype))
        return REFUSE(error, "a document has one doctype, before its root element");
    return complete(document, "DOCTYPE", NODE_DOCTYPE);
}

/* A comment cannot hold two dashes in a row, so a space goes between them. */
static bool put_in_comment(Document *document, Token token, Slice text, Error *error)
{
    const size_t cursor = document->caret.cursor;
    const Span body = context_token_body(token);
    const bool is_dash = slice_is(text, "-"),
               follows_one =
                   is_dash && cursor > body.start && document_byte_at(document, cursor - 1) == '-',
               precedes_one =
                   is_dash && cursor < body.end && document_byte_at(document, cursor) == '-';
    if (follows_one || precedes_one)
        document->remark = "A comment cannot hold --, so a space went between the two";
    if (precedes_one)
        document_insert(document, cursor, slice_of(" "), NODE_SEPARATOR);
    return put(document, follows_one ? slice_of(" -") : text, error);
}

/* A comment cannot end with a dash, so those typed there are the closer's until another key
 * follows. */
static bool type_in_comment_closer(Document *document, Token token, Typed typed, Error *error)
{
    const size_t end = context_token_body(token).end, dashes = document->caret.cursor - end;
    if (guard_type_over(document, typed))
        return true;
    document->caret.cursor = end;
    bool ok = true;
    for (size_t left = typed.code == '-' ? 1 : dashes; ok && left; left--)
        ok = put_in_comment(document, context_token_starting(document, token.span.start),
                            slice_of("-"), error);
    if (typed.code != '-')
        return ok && put(document, typed.text, error);
    /* The last two of a row of dashes may still be the closer's. */
    ok = ok && put(document, slice_of(" "), error);
    document->caret.cursor += document->failed ? 0 : dashes;
    return ok;
}

/* In a comment, CDATA section or instruction. */
static bool type_in_body(Document *document, Token token, Typed typed, Error *error)
{
    const Span body = context_token_body(token);
    const size_t cursor = document->caret.cursor;
    const size_t signs = token.span.end - body.end - 1; /* of the closer, before its > */
    if (token.kind == NODE_COMMENT && cursor >= body.end)
        return type_in_comment_closer(document, token, typed, error);
    if (token.kind == NODE_COMMENT)
        return put_in_comment(document, token, typed.text, error);
    if (cursor > body.end)
        return guard_type_over(document, typed) ||
               REFUSE(error, "the cursor is inside the end of the %s", node_kind_name(token.kind));
    /* A ] or ? may well be the last of the content, so it counts as typed over only once > follows.
     */
    const Span typed_signs = {cursor - min_size(signs, cursor - body.start), cursor};
    if (typed.code == '>' && cursor == body.end &&
        slice_equal(document_peek(document, typed_signs),
                    document_peek(document, (Span){cursor, cursor + signs}))) {
        document->caret.cursor = token.span.end;
        (void)document_delete(document, typed_signs, NODE_CHARACTERS);
        return true;
    }
    return guard_check_body_edit(document, token, (Span){cursor, cursor}, typed.text, error) &&
           put(document, typed.text, error);
}

static bool type_between_declarations(Document *document, Typed typed, Error *error)
{
    if (typed.code == '<')
        return complete(document, "<>", NODE_DECLARATION);
    if (typed.code == ']')
        return guard_type_over(document, typed) ||
               REFUSE(error, "the subset's ] is there already, further on");
    if (typed_is_space(typed) || typed.code == '%' || typed.code == ';' ||
        unicode_is_name_character(typed.code))
        return put(document, typed.text, error);
    return REFUSE(error, "between declarations, type < for another, or %% for a parameter entity");
}

static bool type_in_declaration(Document *document, Token token, Typed typed, Error *error)
{
    const LexState state = context_state_at(document, document->caret.cursor);
    if (state.place == LEX_TEXT)
        return type_between_declarations(document, typed, error);
    if (state.place == LEX_LITERAL && typed.code == (uint32_t)state.quote)
        return guard_type_over(document, typed) ||
               REFUSE(error, "a literal cannot hold its own quote");
    if (state.place == LEX_LITERAL)
        return put(document, typed.text, error);
    if (state.place == LEX_BANG && !unicode_is_name_start(typed.code))
        return REFUSE(error, "a declaration starts with its keyword");
    if (typed.code == '"' || typed.code == '\'')
        return complete(document, typed.code == '"' ? "\"\"" : "''", NODE_WORD);
    if (typed.code == '[' && token.kind == NODE_DOCTYPE &&
        !slice_has_byte(document_peek(document, token.span), ']'))
        return complete(document, "[]", NODE_WORD);
    if (typed.code < 0x80 && strchr("<>[]", (int)typed.code))
        return ((typed.code == '>' || typed.code == '[') && guard_type_over(document, typed)) ||
               REFUSE(error, "%c cannot stand here in a declaration", (char)typed.code);
    return put(document, typed.text, error);
}

bool typing_in_special(Document *document, Typed typed, Error *error)
{
    const size_t cursor = document->caret.cursor;
    const Token token = context_token_around(document, cursor);
    const Span body = context_token_body(token);
    /* What < gives in a doctype's subset. */
    if (span_size(token.span) == strlen("<>")) {
        if (typed.code != '!' && typed.code != '?')
            return REFUSE(error, "type ! for a declaration or a comment, or ? for an instruction");
        return complete(document, typed.code == '!' ? "!" : "?\?", NODE_DECLARATION);
    }
    if (span_size(token.span) == strlen("<!>") && cursor == body.start)
        return type_after_bang(document, typed, error);
    if (cursor < body.start) {
        if (guard_type_over(document, typed))
            return true;
        if (cursor == token.span.start + 1 || token.kind == NODE_DOCTYPE)
            return REFUSE(error, "the cursor is inside the start of the %s",
                          node_kind_name(token.kind));
        document->caret.cursor = body.start;
    }
    const bool is_declaration = token.kind == NODE_DOCTYPE || token.kind == NODE_DECLARATION;
    return (is_declaration ? type_in_declaration : type_in_body)(document, token, typed, error);
}
