/* Whether text fits a place is asked of the parser, but never with the document, which may be huge.
 * A small one is made up that has the text in a place of the same kind: in an element, in a value,
 * in the tag or doctype concerned, or beside an empty root. */
#include "model/edit/pasting.h"

#include "model/edit/deleting.h"
#include "model/edit/drafts.h"
#include "model/edit/guards.h"
#include "model/edit/indenting.h"
#include "model/edit/lines.h"
#include "model/support/text.h"
#include "model/xml/check.h"

/* Checks the parts as one document. Prefixes and entities may depend on where the text goes, so
 * they pass here, and show as drafts if they turn out to be unknown. */
static bool check_loosely(const Slice *parts, size_t count, Error *error)
{
    Buffer whole = {0};
    for (size_t i = 0; i < count; i++)
        buffer_add(&whole, parts[i]);
    for (size_t at = 0; at < whole.size; at++)
        if (whole.data[at] == ':')
            whole.data[at] = '_';
    const bool ok = buffer_ok(&whole, error) && xml_check(buffer_slice(&whole), error);
    buffer_free(&whole);
    return ok;
}

/* Whether it has no byte that could matter to the markup. */
static bool is_plain(Slice text)
{
    for (size_t at = 0; at < text.size; at++)
        if (strchr("<>&]\"'", text.data[at]))
            return false;
    return true;
}

/* A DTD that is not read may declare any entity. */
#define ANY_ENTITY "<!DOCTYPE r SYSTEM 'r'>"

bool paste_check_fragment(Slice text, Error *error)
{
    const Slice parts[] = {slice_of(ANY_ENTITY "<r>"), text, slice_of("</r>")};
    LexState state = {0};
    const Nesting nesting = lex_run(&state, text);
    if (nesting.change || nesting.lowest || !lex_in_content(state))
        return FAIL_AT(error, 0, "its tags are not balanced");
    return is_plain(text) || check_loosely(parts, COUNT_OF(parts), error);
}

/* paste_check_fragment where the reason is of no interest. */
static bool is_fragment(Document *document, Slice text)
{
    Error fault;
    if (paste_check_fragment(text, &fault))
        return true;
    document->failed |= fault.kind == ERROR_MEMORY;
    return false;
}

static Slice peek_between(Document *document, size_t start, size_t end)
{
    return document_peek(document, (Span){start, end});
}

/* Outside the root, all that surrounds it must be looked at. An empty root stands for the real one,
 * or for one that is still to be written. */
static bool check_outside_root(Document *document, Span span, Slice text, Error *error)
{
    const size_t start = context_root_start(document, NULL), size = document_size(document);
    const bool has_root = start != NO_OFFSET;
    const Span root =
        has_root ? element_span(context_element_starting(document, start)) : (Span){0};
    const Slice empty_root = slice_of("<r/>");
    bool ok = false;
    if (has_root && span.end <= root.start) {
        const Slice parts[] = {peek_between(document, 0, span.start), text,
                               peek_between(document, span.end, root.start), empty_root,
                               peek_between(document, root.end, size)};
        ok = check_loosely(parts, COUNT_OF(parts), error);
    } else if (has_root && span.start >= root.end) {
        const Slice parts[] = {peek_between(document, 0, root.start), empty_root,
                               peek_between(document, root.end, span.start), text,
                               peek_between(document, span.end, size)};
        ok = check_loosely(parts, COUNT_OF(parts), error);
    } else {
        const bool brings_root = scan_prolog(text) < text.size;
        const Slice parts[] = {peek_between(document, 0, span.start), text,
                               brings_root ? slice_of("") : empty_root,
                               peek_between(document, span.end, size)};
        ok = check_loosely(parts, COUNT_OF(parts), error);
    }
    return ok || (error->kind == ERROR_CONTENT &&
                  REFUSE(error, "that cannot stand outside the root element: %s", error->message));
}

/* In a tag or a doctype: the token must still be well-formed, and still be one token. */
static bool check_in_token(Document *document, Span span, Slice text, Error *error)
{
    const Token token = context_outer_token(document, span.start);
    const Slice name = context_name_starting(document, token.span.start + 1);
    const bool is_start = token.tag == TAG_START;
    const Slice parts[] = {slice_of(token.tag ? ANY_ENTITY : ""),
                           document_peek(document, (Span){token.span.start, span.start}),
                           text,
                           document_peek(document, (Span){span.end, token.span.end}),
                           slice_of(token.tag ? (is_start ? "</" : "") : "<r/>"),
                           is_start ? name : slice_of(""),
                           slice_of(is_start ? ">" : "")};
    LexState state = context_state_at(document, span.start);
    bool leaves_token = false;
    for (size_t at = 0; at < text.size; at++) {
        (void)lex_step(&state, text.data[at]);
        leaves_token |= lex_in_content(state);
    }
    const bool is_after_name =
        span.start > token.span.start + name.size && span.end < token.span.end;
    if (is_after_name && !leaves_token && token.tag != TAG_END) {
        if (check_loosely(parts, COUNT_OF(parts), error))
            return true;
        if (error->kind == ERROR_MEMORY)
            return false;
    }
    return REFUSE(error, "that does not fit inside this %s",
                  token.tag ? "tag" : node_kind_name(token.kind));
}

static bool check_in_value(Document *document, Span span, Slice text, char quote, Error *error)
{
    const Slice quotes = {&quote, 1};
    const Slice parts[] = {slice_of(ANY_ENTITY "<r a="), quotes, text, quotes, slice_of("/>")};
    if (slice_has_byte(document_peek(document, span), quote))
        return REFUSE(error, "that reaches past the end of the value");
    if (slice_has_byte(text, quote))
        return FAIL_AT(error, 0, "it holds the value's own quote");
    return is_plain(text) || check_loosely(parts, COUNT_OF(parts), error);
}

static bool check_in_content(Document *document, Span span, Slice text, Error *error)
{
    if (!lex_in_content(context_state_at(document, span.end)) ||
        !is_fragment(document, document_peek(document, span)))
        return REFUSE(error, "that cuts through markup");
    if (!context_takes_content(document, span.start))
        return check_outside_root(document, span, text, error);
    return paste_check_fragment(text, error);
}

static bool check_characters(Slice text, Error *error)
{
    for (size_t at = 0; at < text.size;) {
        const Character character = utf8_read(text, at);
        if (!character.valid || !unicode_is_xml_character(character.code))
            return REFUSE(error, "XML does not allow the character U+%04X", character.code);
        at += character.size;
    }
    return true;
}

static bool check_replacement(Document *document, Span span, Slice text, Error *error)
{
    const LexState state = context_state_at(document, span.start);
    if (!check_characters(text, error))
        return false;
    if (lex_in_content(state) || state.place == LEX_VALUE) {
        if (context_cuts_reference(document, span.start) ||
            context_cuts_reference(document, span.end))
            return REFUSE(error, "that cuts through a reference");
        return state.place == LEX_VALUE ? check_in_value(document, span, text, state.quote, error)
                                        : check_in_content(document, span, text, error);
    }
    const Token token = context_token_around(document, span.start);
    const Span body = context_token_body(token);
    if (!guard_check_encodable(document, text, error))
        return false;
    if (token.tag || token.kind == NODE_DOCTYPE || token.kind == NODE_DECLARATION)
        return check_in_token(document, span, text, error);
    return (span.start >= body.start && span.end <= body.end)
               ? guard_check_body_edit(document, token, span, text, error)
               : REFUSE(error, "that cuts through the %s", node_kind_name(token.kind));
}

/* A cut leaves the tags that it reaches across, so it may have taken several pieces. */
static void insert_cut(Document *document, size_t at, Slice text, NodeKind kind)
{
    for (size_t i = 0, done = 0; done < text.size; i++) {
        const size_t left = document->cut_sizes.count - i;
        const size_t end =
            left > 1 ? min_size(done + document->cut_sizes.items[left - 1], text.size) : text.size;
        document_insert_moved(document, at + done, slice_cut(text, done, end), kind,
                              document->cut_identity - i);
        done = end;
    }
}

bool paste_replace_guarded(Document *document, Span span, Slice text, size_t identity, Error *error)
{
    Span part;
    const bool is_xml = document->format == FORMAT_XML;
    const size_t element = is_xml && scan_name(text, 0) == text.size
                               ? guard_element_named_at(document, span, &part)
                               : NO_OFFSET;
    if (element != NO_OFFSET) {
        if (!text.size && span_size(part) == context_name_starting(document, element + 1).size)
            return REFUSE(error, "an element needs a name");
        if (!guard_check_encodable(document, text, error) ||
            !guard_check_may_be_named(document, element, error))
            return false;
        document->caret = (Caret){span.start, NO_OFFSET};
        guard_edit_name(document, element, part, text);
        document->caret.cursor += document->failed ? 0 : text.size;
        return true;
    }
    if (is_xml && !check_replacement(document, span, text, error))
        return false;
    if (document->format == FORMAT_TEXT && !guard_check_encodable(document, text, error))
        return false;
    document->caret = (Caret){span.start, NO_OFFSET};
    const NodeKind kind = guard_kind_of_text(document, text_trim_space(text));
    if (identity && identity == document->cut_identity)
        insert_cut(document, span.start, text, kind);
    else
        document_apply(document, (Operation){kind, 0, span.start, document_peek(document, span),
                                             text, identity});
    document->caret.cursor += document->failed ? 0 : text.size;
    if (is_xml) {
        guard_escape_cdata_end(document, document->caret.cursor);
        guard_escape_cdata_end(document, span.start);
    }
    return true;
}

/* Whether `text` starts with something that has the form of a tag, as <a@b.org> and <y and z> have
 * not. */
static bool starts_with_markup(Slice text)
{
    const size_t name = 1 + slice_has_at(text, 1, "/");
    const size_t end = scan_name(text, name);
    if (slice_has_at(text, 1, "!--") || slice_has_at(text, 1, "![CDATA[") ||
        slice_has_at(text, 1, "!DOCTYPE"))
        return true;
    if (slice_has_at(text, 1, "?"))
        return scan_name(text, 2) > 2;
    if (!utf8_is_name(slice_cut(text, name, end)))
        return false;
    const size_t next = skip_space(text, end), equals = skip_space(text, scan_name(text, next));
    const size_t quote = skip_space(text, equals + 1);
    return slice_has_at(text, next, ">") || slice_has_at(text, next, "/>") ||
           (next > end && slice_has_at(text, equals, "=") &&
            (slice_has_at(text, quote, "\"") || slice_has_at(text, quote, "'")));
}

/* A bare start tag amid words, as in "press <Enter>", is no sign of markup. */
static bool has_markup(Slice text)
{
    for (size_t at = 0; (at = slice_find_byte(text, at, '<')) < text.size; at++)
        if (starts_with_markup(slice_from(text, at)) &&
            (at == skip_space(text, 0) || !slice_has_at(text, scan_name(text, at + 1), ">")))
            return true;
    return false;
}

/* Whether a < or & amid markup starts none itself. */
static bool is_stray(Slice text, size_t at, LexState state)
{
    if (text.data[at] == '<')
        return lex_in_content(state) && !starts_with_markup(slice_from(text, at));
    const size_t end = text.data[at] == '&' ? scan_reference(text, at) : 0;
    return end && (lex_in_content(state) || state.place == LEX_VALUE) &&
           (end < at + strlen("&a;") || text.data[end - 1] != ';');
}

static bool needs_escaping(Document *document, LexState state, Slice text)
{
    if (is_plain(text) ||
        (state.place != LEX_VALUE && (!lex_in_content(state) || has_markup(text))))
        return false;
    return slice_has_byte(text, '<') || !is_fragment(document, text) ||
           drafts_use_undeclared_entity(document, text);
}

void paste_escape_for_place(Document *document, size_t offset, Slice text, PasteMode mode,
                            Buffer *out)
{
    const bool is_xml = document->format == FORMAT_XML;
    const LexState state = is_xml ? context_state_at(document, offset) : (LexState){0};
    LexState inner = state; /* after what has been appended */
    const bool escapes = is_xml && (mode == PASTE_ESCAPED || needs_escaping(document, state, text));
    for (size_t at = 0; at < text.size; at++) {
        const char byte = text.data[at];
        const bool is_escaped = escapes
                                    ? byte && strchr("<>&", byte)
                                    : is_xml && lex_in_content(state) && is_stray(text, at, inner);
        const char *spelling = NULL;
        if (!is_escaped)
            (void)lex_step(&inner, byte);
        if (is_escaped || (state.place == LEX_VALUE && byte == state.quote))
            spelling = scan_reference_to(byte);
        else if (state.place == LEX_COMMENT && at && slice_has_at(text, at - 1, "--"))
            spelling = " -";
        else if (byte == '\r' || byte == '\n')
            spelling = document->line_end;
        buffer_add(out, spelling ? slice_of(spelling) : slice_cut(text, at, at + 1));
        at += slice_has_at(text, at, "\r\n");
    }
}

/* Whether `text` is whole nodes, and the cursor is where they would have lines of their own. */
static bool goes_among_blocks(Document *document, Slice text)
{
    const size_t cursor = document->caret.cursor;
    const Slice nodes = text_trim_space(text);
    return document->format == FORMAT_XML && document->indents && slice_has_at(nodes, 0, "<") &&
           slice_ends_with(nodes, ">") && lex_in_content(context_state_at(document, cursor)) &&
           context_takes_content(document, cursor) && indent_is_laid_out(document, cursor) &&
           (lines_is_first_on_line(document, cursor) || cursor == lines_end_of(document, cursor));
}

/* What the nodes were indented by: their first line tells, or else that of the last end tag. */
static Slice indentation_in(Slice text, Slice otherwise)
{
    const size_t first = skip_space(text, 0),
                 last = text_line_start(text, first + text_trim_space(text).size - 1);
    if (first || text_next_line(text, last) > first + text_trim_space(text).size)
        return slice_cut(text, text_line_start(text, first), first);
    return last && slice_has_at(text, skip_space(text, last), "<")
               ? slice_cut(text, last, skip_space(text, last))
               : otherwise;
}

/* One level of the nodes' own indentation; empty if their second line does not tell. */
static Slice step_in(Slice text, Slice outer)
{
    const size_t line = text_next_line(text, skip_space(text, 0)), end = skip_space(text, line);
    const Slice inner = slice_cut(text, line, end);
    return slice_has_at(text, end, "<") && !has_line_end(inner) &&
                   slice_common_prefix(inner, outer) == outer.size
               ? slice_from(inner, outer.size)
               : slice_of("");
}

/* Makes room for nodes on a line of their own. Those that came without their lines stay beside what
 * is there. */
static void open_line(Document *document, Slice text)
{
    const size_t cursor = document->caret.cursor, line_end = lines_end_of(document, cursor);
    const Slice line_break = slice_of(document->line_end);
    const bool is_blank_line = lines_indentation_at(document, cursor).end == line_end;
    if (!is_blank_line && cursor == line_end && has_line_end(text)) {
        document_insert_at_cursor(document, line_break, NODE_SEPARATOR, line_break.size);
    } else if (!is_blank_line && has_line_end(text)) {
        document->caret.cursor = lines_start_of(document, cursor);
        document_insert(document, document->caret.cursor, line_break, NODE_SEPARATOR);
    }
}

/* The text goes in as it is, so that a cut keeps its identity, and is laid out afterwards. */
static bool paste_nodes(Document *document, Slice text, size_t identity, Error *error)
{
    const size_t before = document->caret.cursor;
    const bool stood_before_node =
        lines_is_first_on_line(document, before) &&
        lines_indentation_at(document, before).end < lines_end_of(document, before);
    open_line(document, text);
    const size_t start = document->caret.cursor, lead = skip_space(text, 0),
                 size = text_trim_space(text).size;
    const bool has_line = has_line_end(text) || lines_indentation_at(document, start).end ==
                                                    lines_end_of(document, start);
    const Slice wanted = indent_for_node(document, start), from = indentation_in(text, wanted);
    if (document->failed ||
        !paste_replace_guarded(document, (Span){start, start}, text, identity, error))
        return document->failed;
    if (!has_line || document->failed || document->caret.cursor != start + text.size)
        return true;
    (void)document_delete(document, (Span){start + lead + size, start + text.size}, NODE_SEPARATOR);
    indent_rebase_nodes(document, (Span){start + lead, start + lead + size}, from, wanted,
                        identity || !document->has_own_indent ? slice_of("") : step_in(text, from));
    (void)document_delete(document, (Span){start, start + lead}, NODE_SEPARATOR);
    indent_set(document, start, wanted);
    if (stood_before_node)
        document->caret.cursor =
            lines_indentation_at(
                document,
                lines_next_position(document, lines_end_of(document, document->caret.cursor)))
                .end;
    return true;
}

bool edit_paste(Document *document, Slice text, size_t identity, PasteMode mode, Error *error)
{
    Buffer prepared = {0};
    document_drop_guard(document);
    document_begin(document);
    bool ok = delete_selection(document, error);
    const size_t cursor = document->caret.cursor;
    /* What was cut from this document comes back as it was, whatever its line ends. */
    if (!identity || mode == PASTE_ESCAPED) {
        paste_escape_for_place(document, cursor, text, mode, &prepared);
        text = buffer_slice(&prepared);
        identity = 0;
    }
    ok = ok && buffer_ok(&prepared, error) &&
         (goes_among_blocks(document, text)
              ? paste_nodes(document, text, identity, error)
              : paste_replace_guarded(document, (Span){cursor, cursor}, text, identity, error));
    buffer_free(&prepared);
    return document_end(document, STEP_ALONE, ok, error);
}
