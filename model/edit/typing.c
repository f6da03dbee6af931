/* A key that opens markup brings its closer along: < gives <></>, and a name goes into both tags. A
 * key that would write a closer steps over the one that is there. So the tags balance after every
 * key. What was begun as markup and turns out to be prose, as in "a < b" or "R&D ", is escaped when
 * the key comes that shows it. The lexer's state at the cursor decides which file takes a key. */
#include "model/edit/typing.h"

#include "model/edit/deleting.h"
#include "model/edit/end_tags.h"
#include "model/edit/guards.h"
#include "model/edit/indenting.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "model/edit/typing_special.h"
#include "model/edit/typing_tags.h"

#include <stdio.h>

static void put(Document *document, Slice text)
{
    document_insert_at_cursor(document, text, guard_kind_of_text(document, text), text.size);
}

/* Deals with a key in or at the end of a reference; `*is_done` if that was all it needed. */
static bool type_in_reference(Document *document, Typed typed, bool *is_done, Error *error)
{
    const size_t cursor = document->caret.cursor;
    const Span reference = context_reference_before(document, cursor);
    const bool is_finished =
        span_size(reference) && document_byte_at(document, reference.end - 1) == ';';
    const bool is_at_start = cursor == reference.start + 1;
    if (!span_size(reference) || (is_finished && cursor == reference.end))
        return true;
    *is_done = true;
    if (typed.code == ';' && is_finished && guard_type_over(document, typed))
        return true;
    const bool belongs = unicode_is_name_character(typed.code) ||
                         (typed.code == '#' && is_at_start) ||
                         (typed.code == ';' && !is_at_start && !is_finished);
    if (belongs && guard_can_encode(document, typed.code)) {
        document_insert_at_cursor(document, typed.text, NODE_CHARACTERS, typed.text.size);
        return true;
    }
    if (is_finished)
        return REFUSE(error, "the cursor is inside a reference");
    /* It was no reference after all, as in "R&D ". */
    document_insert(document, reference.start + 1, slice_of("amp;"), NODE_REFERENCE);
    document->caret.cursor = cursor + (document->failed ? 0 : strlen("amp;"));
    *is_done = false;
    return true;
}

/* As a character reference if the encoding lacks it. */
static void put_character(Document *document, Typed typed)
{
    char reference[16];
    (void)snprintf(reference, sizeof reference, "&#x%X;", typed.code);
    put(document, guard_can_encode(document, typed.code) ? typed.text : slice_of(reference));
}

static bool type_in_value(Document *document, Typed typed, char quote)
{
    if (typed.code == '<')
        put(document, slice_of("&lt;"));
    else if (typed.code != (uint32_t)quote)
        put_character(document, typed);
    else if (!guard_type_over(document, typed))
        put(document, slice_of(scan_reference_to(quote)));
    return true;
}

static bool type_in_text(Document *document, Typed typed, Error *error)
{
    if (!guard_check_not_before_declaration(document, document->caret.cursor, error))
        return false;
    if (typed.code == '<') {
        document_insert_at_cursor(document, slice_of("<></>"), NODE_ELEMENT, 1);
        return true;
    }
    if (!context_takes_content(document, document->caret.cursor) && !typed_is_space(typed))
        return REFUSE(error, "text must be inside the root element%s",
                      context_root_start(document, NULL) == NO_OFFSET ? "; start one with <" : "");
    const size_t start = document->caret.cursor;
    if (!typed_is_space(typed))
        document->recent.released.count = 0;
    put_character(document, typed);
    guard_escape_cdata_end(document, document->caret.cursor);
    guard_escape_cdata_end(document, start);
    return true;
}

bool typing_in_xml(Document *document, Typed typed, Error *error)
{
    const LexState state = context_state_at(document, document->caret.cursor);
    bool is_done = false;
    if (document_pending_end_tag(document).size)
        return end_tag_type(document, typed, error);
    if (lex_in_content(state) || state.place == LEX_VALUE) {
        if (!type_in_reference(document, typed, &is_done, error))
            return false;
        return is_done || (state.place == LEX_VALUE ? type_in_value(document, typed, state.quote)
                                                    : type_in_text(document, typed, error));
    }
    const bool is_tag =
        !state.in_subset && context_token_around(document, document->caret.cursor).tag != TAG_NONE;
    return (is_tag ? typing_in_tag : typing_in_special)(document, typed, error);
}

bool typing_retype_as_text(Document *document, Span markup, Slice text, Typed typed, Error *error)
{
    (void)document_delete(document, markup, NODE_ELEMENT);
    document->caret.cursor = markup.start;
    document_insert_at_cursor(document, slice_of("&lt;"), NODE_REFERENCE, strlen("&lt;"));
    for (size_t at = strlen("<"); at < text.size;) {
        const Character character = utf8_read(text, at);
        put_character(document, (Typed){character.code, slice_cut(text, at, at + character.size)});
        at += character.size;
    }
    return document->failed || typing_in_xml(document, typed, error);
}

bool typing_character(Document *document, Typed typed, Error *error)
{
    if (document->format == FORMAT_XML && !unicode_is_xml_character(typed.code))
        return REFUSE(error, "XML does not allow the character U+%04X", typed.code);
    if (document->format == FORMAT_XML)
        return typing_in_xml(document, typed, error);
    if (document->format == FORMAT_TEXT && !guard_can_encode(document, typed.code))
        return REFUSE(error, "%.*s (U+%04X) is not in this file's encoding, %s",
                      SLICE_ARGS(typed.text), typed.code, document->encoding.name);
    put(document, typed.text);
    return true;
}

bool edit_type(Document *document, uint32_t code, Error *error)
{
    char room[UTF8_LONGEST];
    document_drop_guard(document);
    document_begin(document);
    const bool ok = delete_selection(document, error) &&
                    typing_character(document, (Typed){code, utf8_encode(code, room)}, error);
    return document_end(document, STEP_TYPING, ok, error);
}

static void put_line(Document *document, Slice indentation, const char *more)
{
    put(document, slice_of(document->line_end));
    put(document, indentation);
    put(document, slice_of(more));
}

/* After a start tag the new line is one level in; an end tag that follows gets a line of its own.
 */
static void break_content(Document *document, Slice indentation)
{
    const size_t cursor = document->caret.cursor, parent = context_parent_start(document, cursor);
    const bool follows_start_tag =
        parent != NO_OFFSET && context_token_starting(document, parent).span.end == cursor;
    const bool precedes_end_tag =
        parent != NO_OFFSET && document_has_text_at(document, cursor, "</");
    const Slice outer = parent == NO_OFFSET
                            ? indentation
                            : document_peek(document, lines_indentation_at(document, parent));
    const bool parent_is_on_line =
        parent != NO_OFFSET && parent >= lines_start_of(document, cursor);
    const Span ended = document_byte_at(document, cursor - 1) == '>'
                           ? nodes_sibling_of(document, cursor, BACKWARDS)
                           : (Span){0};
    if (follows_start_tag)
        put_line(document, outer, document->indent);
    else if (ended.end == cursor && span_size(ended) &&
             lines_is_first_on_line(document, ended.start) &&
             indent_is_laid_out(document, ended.start))
        put_line(document, document_peek(document, lines_indentation_at(document, ended.start)),
                 "");
    else if (precedes_end_tag && lines_is_first_on_line(document, cursor))
        put_line(document, outer, "");
    else
        put_line(document, indentation,
                 parent_is_on_line && lines_is_first_on_line(document, parent) ? document->indent
                                                                               : "");
    if (precedes_end_tag && follows_start_tag) {
        const size_t inside = document->caret.cursor;
        put_line(document, outer, "");
        document->caret.cursor = inside;
    }
}

static bool break_line(Document *document, Error *error)
{
    const size_t cursor = document->caret.cursor;
    const Span own = lines_indentation_at(document, cursor);
    const Slice indentation = document_peek(document, (Span){own.start, min_size(own.end, cursor)});
    const bool is_xml = document->format == FORMAT_XML;
    const bool is_content = is_xml && lex_in_content(context_state_at(document, cursor));
    const bool is_verbatim = is_content
                                 ? indent_preserves_space(document, cursor)
                                 : is_xml && context_state_at(document, cursor).place == LEX_CDATA;
    const bool indents =
        document->indents && !document_pending_end_tag(document).size && !is_verbatim;
    const size_t before = document->journal.count;
    if (!is_content || !indents || context_cuts_reference(document, cursor) ||
        !context_depth_at(document, cursor)) {
        /* Typing the line end first lets the rules refuse it, or settle a draft that it ends. */
        if (!typing_character(document, (Typed){'\n', slice_of(document->line_end)}, error))
            return false;
        if (indents && document->journal.count > before)
            put(document, indentation);
        return true;
    }
    break_content(document, indentation);
    /* A line that was left with nothing but its indentation is better empty. */
    if (cursor == own.end && lines_end_of(document, own.start) == cursor)
        (void)document_delete(document, own, NODE_SEPARATOR);
    return true;
}

bool edit_new_line(Document *document, Error *error)
{
    document_drop_guard(document);
    document_begin(document);
    return document_end(document, STEP_TYPING,
                        delete_selection(document, error) && break_line(document, error), error);
}
