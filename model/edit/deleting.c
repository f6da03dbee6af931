/* A deletion first sweeps its range for the pieces that can go with the tags still balanced: text,
 * whole references, attributes and nodes, and parts of values and comments. It deletes those, last
 * first, and leaves the rest, such as a tag whose partner is outside the range. If a single
 * character has no such piece, the structure that it is part of is selected instead. */
#include "model/edit/deleting.h"

#include "model/edit/drafts.h"
#include "model/edit/end_tags.h"
#include "model/edit/guards.h"
#include "model/edit/lines.h"
#include "model/support/bytes.h"
#include "model/support/text.h"

/* In bytes. A longer span is not taken for part of a name. */
enum { LONGEST_NAME = 1023 };
/* So much of a piece tells what kind of operation deletes it. */
enum { KIND_SAMPLE = 64 };

typedef struct {
    Document *document;
    Span range;
    Spans pieces; /* that may go, in order */
    Error *error;
    bool is_refused;
} Sweep;

static Span overlap(Span a, Span b)
{
    const size_t start = max_size(a.start, b.start);
    return (Span){start, max_size(start, min_size(a.end, b.end))};
}

static bool covers(Span outer, Span inner)
{
    return outer.start <= inner.start && inner.end <= outer.end;
}

static void add_piece(Sweep *sweep, Span piece)
{
    if (!span_size(piece))
        return;
    if (sweep->pieces.count && ARRAY_LAST(&sweep->pieces).end >= piece.start)
        ARRAY_LAST(&sweep->pieces).end = piece.end;
    else
        sweep->document->failed |= !ARRAY_PUSH(&sweep->pieces, piece);
}

/* The finished reference that `offset` is strictly inside; empty if there is none. */
static Span reference_cut_by(Document *document, size_t offset)
{
    const Span reference = context_reference_before(document, offset);
    return reference.end > offset && document_byte_at(document, reference.end - 1) == ';'
               ? reference
               : (Span){offset, offset};
}

/* Without the references that it holds only in part. */
static void sweep_text(Sweep *sweep, Span text)
{
    if (!span_size(text))
        return;
    const size_t start = reference_cut_by(sweep->document, text.start).end;
    add_piece(sweep,
              (Span){start, max_size(start, reference_cut_by(sweep->document, text.end).start)});
}

/* An attribute goes with the space before it, unless another follows that has none of its own. */
static void sweep_start_tag(Sweep *sweep, Token tag)
{
    const Slice text = document_peek(sweep->document, tag.span);
    const Span range = sweep->range;
    const size_t base = tag.span.start;
    size_t gap = base + scan_name(text, 1);
    for (Attribute found = {0}; scan_next_attribute(text, &found); gap = base + found.whole.end) {
        const Span whole = {base + found.whole.start, base + found.whole.end};
        const Span name = {base + found.name.start, base + found.name.end},
                   value = {base + found.value.start, base + found.value.end};
        const Span spacing = overlap(range, (Span){gap, whole.start});
        if (covers(range, whole)) {
            add_piece(sweep, (Span){gap, whole.end});
            continue;
        }
        if (span_size(spacing) < whole.start - gap)
            add_piece(sweep, spacing);
        if (covers(name, range))
            add_piece(sweep, range);
        const Span around_equals = {name.end, value.start - 1};
        if (covers(around_equals, range) && is_blank(document_peek(sweep->document, range)))
            add_piece(sweep, range);
        sweep_text(sweep, overlap(range, value));
    }
    if (gap <= range.start)
        add_piece(sweep,
                  overlap(range, (Span){gap, lines_skip_space_forwards(sweep->document, gap)}));
}

/* In a doctype, whatever leaves the lexer as it found it can go. */
static void sweep_declaration(Sweep *sweep, Token token)
{
    Document *document = sweep->document;
    const Span part = overlap(sweep->range, context_token_body(token));
    const LexState before = context_state_at(document, part.start),
                   after = context_state_at(document, part.end);
    const bool is_keyword = before.place == LEX_BANG && after.place == LEX_DECLARATION &&
                            utf8_is_name(document_peek(document, part)) &&
                            !strchr("-[", document_byte_at(document, part.end));
    if (is_keyword || (lex_equal(before, after) && before.place != LEX_BANG &&
                       (before.place == LEX_TEXT || before.place >= LEX_DECLARATION)))
        add_piece(sweep, part);
}

/* The range starts or ends inside the token. */
static void sweep_inside(Sweep *sweep, Token token)
{
    const Span body = overlap(sweep->range, context_token_body(token));
    if (token.tag == TAG_END)
        add_piece(sweep,
                  overlap(sweep->range,
                          (Span){lines_skip_space_backwards(sweep->document, token.span.end - 1),
                                 token.span.end - 1}));
    else if (token.tag)
        sweep_start_tag(sweep, token);
    else if (token.kind == NODE_DOCTYPE || token.kind == NODE_DECLARATION)
        sweep_declaration(sweep, token);
    else if (!span_size(body) ||
             guard_check_body_edit(sweep->document, token, body, slice_of(""), sweep->error))
        add_piece(sweep, body);
    else
        sweep->is_refused = true;
}

static void sweep_range(Sweep *sweep)
{
    Document *document = sweep->document;
    const Span range = sweep->range;
    size_t at = range.start;
    if (!lex_in_content(context_state_at(document, at))) {
        sweep_inside(sweep, context_token_around(document, at));
        at = rope_next_text(&document->rope, at, false);
    }
    while (at < range.end && !document->failed) {
        const size_t markup = context_next_markup(document, at, range.end);
        sweep_text(sweep, (Span){at, markup});
        if (markup == range.end)
            break;
        const Token token = context_token_starting(document, markup);
        const Span node =
            token.tag == TAG_END ? token.span : context_node_of_token(document, token);
        const bool goes = token.tag != TAG_END && node.end <= range.end;
        if (goes)
            add_piece(sweep, node);
        else if (token.span.end > range.end)
            sweep_inside(sweep, token);
        at = goes ? node.end : token.span.end;
    }
}

/* Deletes from both tags if the span is part of an element's name. */
static bool delete_in_name(Document *document, Span span)
{
    Span part;
    const size_t element = guard_element_named_at(document, span, &part);
    if (element == NO_OFFSET)
        return false;
    /* Without its name, <a/> would read as an end tag. */
    document->recent.was_collapsed =
        span.start == element + 1 && document_byte_at(document, span.end) == '/' ? span.start
                                                                                 : NO_OFFSET;
    if (document->recent.was_collapsed != NO_OFFSET)
        document_apply(document, (Operation){.kind = NODE_CLOSING_TAG,
                                             .at = span.start,
                                             .removed = document_peek(
                                                 document, (Span){span.start, span.end + 2}),
                                             .inserted = slice_of("></>")});
    else
        guard_edit_name(document, element, part, slice_of(""));
    return true;
}

/* Returns the identity of the deletion. */
static size_t delete_piece(Document *document, Span *piece)
{
    const bool is_xml = document->format == FORMAT_XML;
    /* In a tag with no name, the last space keeps < and / apart. */
    if (is_xml && context_state_at(document, piece->start).place == LEX_OPENED &&
        document_byte_at(document, piece->end) == '/')
        piece->start++;
    const bool is_attribute = is_xml &&
                              lex_in_start_tag(context_state_at(document, piece->start)) &&
                              strchr("\"'", document_byte_at(document, piece->end - 1));
    const Slice sample = document_peek(
        document, (Span){piece->start, min_size(piece->end, piece->start + KIND_SAMPLE)});
    const NodeKind kind =
        is_attribute ? NODE_ATTRIBUTE : guard_kind_of_text(document, text_trim_space(sample));
    return document_delete(document, *piece, kind);
}

/* edit_delete_span inside a step. With `identity` it is a cut, whose pieces the document notes. */
static bool delete_guarded(Document *document, Span span, Buffer *removed, size_t *identity,
                           Error *error)
{
    Sweep sweep = {document, span, {0}, error, false};
    const bool is_xml = document->format == FORMAT_XML;
    const Slice name =
        is_xml && span_size(span) <= LONGEST_NAME ? document_peek(document, span) : slice_of("");
    document->caret = (Caret){span.start, NO_OFFSET};
    if (name.size && delete_in_name(document, span)) {
        if (removed)
            buffer_add(removed, name);
        return true;
    }
    if (is_xml)
        sweep_range(&sweep);
    else
        add_piece(&sweep, span);
    const bool ok = !sweep.is_refused &&
                    (sweep.pieces.count || document->failed ||
                     REFUSE(error, "only parts of tags are selected; select whole nodes, or text"));
    for (size_t i = 0; removed && i < sweep.pieces.count; i++)
        rope_read(&document->rope, sweep.pieces.items[i], removed);
    if (ok && identity)
        document->cut_sizes.count = 0;
    for (size_t i = sweep.pieces.count; ok && i-- > 0;) {
        Span *piece = &sweep.pieces.items[i];
        const size_t deleted = delete_piece(document, piece);
        if (identity) {
            *identity = document->cut_identity = deleted;
            document->failed |= !ARRAY_PUSH(&document->cut_sizes, span_size(*piece));
        }
        if (is_xml)
            guard_escape_cdata_end(document, piece->start);
    }
    ARRAY_FREE(&sweep.pieces);
    return ok;
}

bool delete_selection(Document *document, Error *error)
{
    const Span selection = document_selection(document);
    document->caret.anchor = NO_OFFSET;
    return !span_size(selection) || delete_guarded(document, selection, NULL, NULL, error);
}

bool edit_delete_span(Document *document, Span span, Buffer *removed, size_t *identity,
                      Error *error)
{
    document_begin(document);
    return document_end(document, STEP_ALONE,
                        delete_guarded(document, span, removed, identity, error), error);
}

/* What a character that cannot go alone is part of, and its name for the message. */
static Span structure_at(Document *document, size_t offset, const char **what)
{
    const LexState state = context_state_at(document, offset);
    const char byte = document_byte_at(document, offset);
    const Span reference = context_reference_before(document, offset + 1);
    Attribute attribute;
    *what = "reference";
    if ((lex_in_content(state) || state.place == LEX_VALUE) && reference.start <= offset)
        return reference;
    const Token token = state.place == LEX_TEXT && byte == '<'
                            ? context_token_starting(document, offset)
                            : context_token_around(document, offset);
    *what = "attribute";
    if (token.tag && token.tag != TAG_END && !strchr("<>/", byte) &&
        context_attribute_at(document, token, offset + is_space(byte), &attribute))
        return attribute.whole;
    *what = "literal";
    if ((token.kind == NODE_DOCTYPE || token.kind == NODE_DECLARATION) &&
        (byte == '"' || byte == '\'')) {
        const Slice text = document_peek(document, token.span);
        const size_t at = offset - token.span.start;
        const char *opening = state.quote ? bytes_find_last(text.data, byte, at) : text.data + at;
        const size_t start = opening ? (size_t)(opening - text.data) : at;
        return (Span){token.span.start + start,
                      token.span.start +
                          min_size(slice_find_byte(text, start + 1, byte) + 1, text.size)};
    }
    *what = node_kind_name(token.kind);
    return context_node_of_token(document, token);
}

/* Turns <a/> into <a></a>. */
static void open_element(Document *document, Token tag)
{
    Buffer closing = {0};
    buffer_add_string(&closing, "</");
    buffer_add(&closing, context_name_starting(document, tag.span.start + 1));
    buffer_add_byte(&closing, '>');
    document->failed |= closing.failed;
    document_insert(document, tag.span.end, buffer_slice(&closing), NODE_CLOSING_TAG);
    (void)document_delete(document, (Span){tag.span.end - 2, tag.span.end - 1}, NODE_CLOSING_TAG);
    buffer_free(&closing);
}

/* An attribute with neither name nor value is nothing yet. */
static void drop_empty_attribute(Document *document)
{
    const size_t cursor = document->caret.cursor;
    if ((document_has_text_at(document, cursor, "=\"\"") ||
         document_has_text_at(document, cursor, "=''")) &&
        context_state_at(document, cursor).place == LEX_TAG)
        (void)document_delete(document, (Span){cursor, cursor + 3}, NODE_ATTRIBUTE);
}

static bool delete_character(Document *document, Span character, Error *error)
{
    if (document->format != FORMAT_XML)
        return delete_guarded(document, character, NULL, NULL, error);
    if (context_state_at(document, character.end).place == LEX_SLASH) {
        open_element(document, context_token_around(document, character.end));
        return true;
    }
    if (!delete_guarded(document, character, NULL, NULL, error))
        return false;
    drop_empty_attribute(document);
    return true;
}

bool edit_delete(Document *document, Direction direction, Error *error)
{
    const size_t cursor = document->caret.cursor;
    const Span selection = document_selection(document);
    const Span character = direction == FORWARDS
                               ? (Span){cursor, lines_next_position(document, cursor)}
                               : (Span){lines_previous_position(document, cursor), cursor};
    if (document_pending_end_tag(document).size) {
        end_tag_shorten(document);
        return true;
    }
    if (span_size(selection))
        return edit_delete_span(document, selection, NULL, NULL, error);
    const Span draft = drafts_empty_at_cursor(document);
    if (span_size(draft) && covers(draft, character) && span_size(character))
        return drafts_drop_empty(document, error);
    if (!span_size(character))
        return REFUSE(error, "this is the %s of the document",
                      direction == FORWARDS ? "end" : "start");
    document_begin(document);
    if (document_end(document, STEP_DELETING, delete_character(document, character, error), error))
        return true;
    const LexState state = context_state_at(document, character.start);
    const bool is_in_body =
        (state.place == LEX_COMMENT || state.place == LEX_CDATA ||
         state.place == LEX_INSTRUCTION) &&
        covers(context_token_body(context_token_around(document, character.start)), character);
    if (error->kind != ERROR_REFUSED || is_in_body)
        return false;
    const char *what = NULL;
    const Span node = structure_at(document, character.start, &what);
    document->caret =
        direction == FORWARDS ? (Caret){node.start, node.end} : (Caret){node.end, node.start};
    document->recent.guarded = node;
    document->recent.guarded_from = cursor;
    return REFUSE(error, "selected the whole %s; press again to delete it", what);
}
