#include "model/edit/structure.h"

#include "model/edit/guards.h"
#include "model/edit/indenting.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "model/edit/pasting.h"
#include "model/support/text.h"

#define NO_ELEMENT "the cursor is in no element"

/* A line end and the indentation of the line that holds `offset`. */
static Slice line_break_like(Document *document, size_t offset, Buffer *room)
{
    buffer_add_string(room, document->line_end);
    rope_read(&document->rope, lines_indentation_at(document, offset), room);
    document->failed |= room->failed;
    return buffer_slice(room);
}

static Span trimmed(Document *document, Span span)
{
    const size_t start = min_size(lines_skip_space_forwards(document, span.start), span.end);
    return (Span){start, max_size(start, lines_skip_space_backwards(document, span.end))};
}

/* The selection without the white space at its ends, or else the node at the cursor. */
static bool chosen_nodes(Document *document, Span *span, Error *error)
{
    const Span selection = document_selection(document);
    *span = span_size(selection) ? trimmed(document, selection) : nodes_at_cursor(document);
    if (!span_size(*span))
        return REFUSE(error, "the cursor is on no node");
    return nodes_is_balanced(document, *span) ||
           REFUSE(error, "the selection cuts through markup; select text or whole nodes");
}

/* Fills both tags from what the user typed, which must make one start tag. */
static bool check_tag(Document *document, Slice tag, Buffer *opening, Buffer *closing, Error *error)
{
    const Slice name = slice_cut(tag, 0, scan_name(tag, 0));
    Buffer both = {0};
    buffer_printf(opening, "<%.*s>", (int)tag.size, tag.data);
    buffer_printf(closing, "</%.*s>", (int)name.size, name.data);
    buffer_add(&both, buffer_slice(opening));
    buffer_add(&both, buffer_slice(closing));
    const Slice element = buffer_slice(&both);
    bool ok = buffer_ok(&both, error) && buffer_ok(opening, error) && buffer_ok(closing, error) &&
              guard_check_encodable(document, tag, error);
    if (ok) {
        const bool is_one_tag = utf8_is_name(name) && scan_markup(element, 0).end == opening->size;
        ok = is_one_tag && paste_check_fragment(element, error);
        if (!ok && (!is_one_tag || error->kind != ERROR_MEMORY))
            ok = REFUSE(error, "\"%.*s\" is no name; type one such as para, or link href=\"...\"",
                        SLICE_ARGS(tag));
    }
    buffer_free(&both);
    return ok;
}

static bool span_to_wrap(Document *document, Span *span, Error *error)
{
    const size_t cursor = document->caret.cursor;
    const bool is_in_text =
        !span_size(document_selection(document)) && !nodes_is_after_wrapping(document) &&
        lex_in_content(context_state_at(document, cursor)) &&
        context_takes_content(document, cursor) &&
        document_byte_at(document, lines_is_first_on_line(document, cursor)
                                       ? lines_indentation_at(document, cursor).end
                                       : cursor) != '<';
    *span = lines_word_at(document, cursor);
    if (is_in_text && nodes_is_balanced(document, *span))
        return true;
    if (!chosen_nodes(document, span, error))
        return false;
    if (context_takes_content(document, span->start))
        return true;
    const bool is_root = span->start == context_root_start(document, NULL) &&
                         span->end == context_element_starting(document, span->start).end_tag.end;
    return is_root ||
           REFUSE(error, "outside the root element, only the root itself can be wrapped");
}

static void wrap_span(Document *document, Span span, Slice opening, Slice closing)
{
    Buffer room = {0};
    const bool as_block = document->indents && document_byte_at(document, span.start) == '<' &&
                          nodes_is_block(document, span) &&
                          indent_is_laid_out(document, span.start);
    const Slice line_break = as_block ? line_break_like(document, span.start, &room) : slice_of("");
    document->caret = (Caret){span.start, span.end};
    document_insert(document, span.end, closing, NODE_CLOSING_TAG);
    document_insert(document, span.end, line_break, NODE_SEPARATOR);
    if (as_block)
        indent_shift_nodes(document, span, FORWARDS);
    document_insert(document, span.start, slice_of(as_block ? document->indent : ""),
                    NODE_SEPARATOR);
    document_insert(document, span.start, line_break, NODE_SEPARATOR);
    document_insert(document, span.start, opening, NODE_ELEMENT);
    document->caret = (Caret){span.start + (document->failed ? 0 : opening.size), NO_OFFSET};
    document->recent.wrapper = document->failed ? NO_OFFSET : span.start;
    buffer_free(&room);
}

bool edit_wrap(Document *document, Slice tag, Error *error)
{
    Buffer opening = {0}, closing = {0};
    Span span;
    document_begin(document);
    const bool ok = span_to_wrap(document, &span, error) &&
                    check_tag(document, text_trim_space(tag), &opening, &closing, error);
    if (ok)
        wrap_span(document, span, buffer_slice(&opening), buffer_slice(&closing));
    buffer_free(&opening);
    buffer_free(&closing);
    return document_end(document, STEP_ALONE, ok, error);
}

static bool check_unwrappable(Document *document, Element element, Span inside, Error *error)
{
    const Slice tag = document_peek(document, element.start_tag);
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);) {
        const Slice name = slice_span(tag, attribute.name);
        /* A plain search for the prefix, which errs on the side of refusing. */
        if (slice_has_at(name, 0, "xmlns:") &&
            slice_find(document_peek(document, inside), 0, scan_local_name(name)) <
                span_size(inside))
            return REFUSE(error, "its content needs its %.*s; move that to a parent first",
                          SLICE_ARGS(name));
    }
    const Span child = nodes_sibling_of(document, inside.start, FORWARDS);
    return context_takes_content(document, element.start_tag.start) ||
           (span_size(child) && span_size(child) == span_size(inside) &&
            context_token_starting(document, child.start).tag) ||
           REFUSE(error, "the root element can only be unwrapped from around a single element");
}

static bool unwrap(Document *document, Error *error)
{
    const size_t start = nodes_element_at_cursor(document);
    if (start == NO_OFFSET)
        return REFUSE(error, NO_ELEMENT);
    const Element element = context_element_starting(document, start);
    const Span content = element_content(element), inside = trimmed(document, content);
    if (!check_unwrappable(document, element, inside, error))
        return false;
    const bool as_block = span_size(inside) && inside.start > lines_end_of(document, start) &&
                          nodes_is_block(document, element_span(element)) &&
                          indent_is_laid_out(document, inside.start);
    const Span kept = as_block || !context_takes_content(document, start) ? inside : content;
    document->caret.anchor = NO_OFFSET;
    (void)document_delete(document, (Span){kept.end, element.end_tag.end}, NODE_CLOSING_TAG);
    guard_escape_cdata_end(document, kept.end);
    if (as_block)
        indent_shift_nodes(document, kept, BACKWARDS);
    (void)document_delete(document, (Span){start, kept.start}, NODE_ELEMENT);
    guard_escape_cdata_end(document, start);
    return true;
}

/* Runs a command that needs no arguments as one step. */
static bool as_step(Document *document, bool (*command)(Document *, Error *), Error *error)
{
    document_begin(document);
    return document_end(document, STEP_ALONE, command(document, error), error);
}

bool edit_unwrap(Document *document, Error *error)
{
    return as_step(document, unwrap, error);
}

bool edit_rename(Document *document, Slice name, Error *error)
{
    const size_t start = nodes_element_at_cursor(document);
    name = text_trim_space(name);
    document_begin(document);
    const bool ok =
        (start != NO_OFFSET || REFUSE(error, NO_ELEMENT)) &&
        (utf8_is_name(name) || REFUSE(error, "\"%.*s\" is no name", SLICE_ARGS(name))) &&
        guard_check_encodable(document, name, error) &&
        guard_check_may_be_named(document, start, error);
    if (ok)
        guard_edit_name(document, start, (Span){0, context_name_starting(document, start + 1).size},
                        name);
    return document_end(document, STEP_ALONE, ok, error);
}

/* A second element must not repeat the first one's id. */
static void add_tag_without_id(Slice tag, Buffer *out)
{
    size_t done = 0, previous_end = scan_name(tag, 1);
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);
         previous_end = attribute.whole.end) {
        if (slice_among(slice_span(tag, attribute.name), "id xml:id")) {
            buffer_add(out, slice_cut(tag, done, previous_end));
            done = attribute.whole.end;
        }
    }
    buffer_add(out, slice_from(tag, done));
}

static bool split(Document *document, Error *error)
{
    const size_t cursor = document->caret.cursor;
    if (!nodes_is_balanced(document, (Span){cursor, cursor}) ||
        context_depth_at(document, cursor) + document->surroundings->is_fragment < 2)
        return REFUSE(error,
                      "to split an element other than the root, put the cursor in its content");
    const Element element =
        context_element_starting(document, context_parent_start(document, cursor));
    const bool as_block = document->indents && nodes_is_block(document, element_span(element)) &&
                          indent_is_laid_out(document, element.start_tag.start);
    Span gap = {cursor, cursor};
    Buffer text = {0};
    if (as_block && !indent_preserves_space(document, cursor))
        gap = (Span){lines_skip_space_backwards(document, cursor),
                     lines_skip_space_forwards(document, cursor)};
    const bool has_own_lines = as_block && lines_start_of(document, gap.end) > gap.start &&
                               lines_is_first_on_line(document, element.end_tag.start);
    if (has_own_lines)
        (void)line_break_like(document, element.start_tag.start, &text);
    rope_read(&document->rope, element.end_tag, &text);
    if (as_block)
        (void)line_break_like(document, element.start_tag.start, &text);
    add_tag_without_id(document_peek(document, element.start_tag), &text);
    gap.end = has_own_lines ? gap.start : gap.end;
    document->failed |= text.failed;
    document_apply(document, (Operation){.kind = NODE_ELEMENT,
                                         .at = gap.start,
                                         .removed = document_peek(document, gap),
                                         .inserted = buffer_slice(&text)});
    if (!document->failed)
        document->caret =
            (Caret){has_own_lines ? lines_skip_space_forwards(document, gap.start + text.size)
                                  : gap.start + text.size,
                    NO_OFFSET};
    buffer_free(&text);
    return true;
}

bool edit_split(Document *document, Error *error)
{
    return as_step(document, split, error);
}

/* The neighbour of the same name with only white space in between, or NO_OFFSET. */
static size_t namesake(Document *document, Span element, Direction direction)
{
    const Span sibling =
        nodes_sibling_of(document, direction == FORWARDS ? element.end : element.start, direction);
    const Span between = direction == FORWARDS ? (Span){element.end, sibling.start}
                                               : (Span){sibling.end, element.start};
    const bool fits = span_size(sibling) && context_token_starting(document, sibling.start).tag &&
                      lines_skip_space_forwards(document, between.start) >= between.end &&
                      slice_equal(context_name_starting(document, sibling.start + 1),
                                  context_name_starting(document, element.start + 1));
    return fits ? sibling.start : NO_OFFSET;
}

/* The second element's attributes go, so the first must say all that they do. */
static bool check_joinable(Document *document, Element first, Element second, Error *error)
{
    const Slice kept = document_peek(document, first.start_tag),
                lost = document_peek(document, second.start_tag);
    if (element_is_collapsed(first) || element_is_collapsed(second))
        return REFUSE(error, "an empty element has nothing to join; delete it instead");
    for (Attribute attribute = {0}; scan_next_attribute(lost, &attribute);) {
        const Slice whole = slice_span(lost, attribute.whole);
        if (slice_find(kept, 0, whole) == kept.size)
            return REFUSE(error, "joining would lose the second one's %.*s; delete that first",
                          SLICE_ARGS(whole));
    }
    return true;
}

static bool join(Document *document, Error *error)
{
    const size_t start = nodes_element_at_cursor(document);
    if (start == NO_OFFSET)
        return REFUSE(error, NO_ELEMENT);
    const Span own = element_span(context_element_starting(document, start));
    const size_t next = namesake(document, own, FORWARDS),
                 previous = next == NO_OFFSET ? namesake(document, own, BACKWARDS) : start;
    if (previous == NO_OFFSET)
        return REFUSE(error, "no element of the same name stands next to this one");
    const Element first = context_element_starting(document, previous),
                  second = context_element_starting(document, next == NO_OFFSET ? start : next);
    if (!check_joinable(document, first, second, error))
        return false;
    const bool keeps_space = indent_preserves_space(document, first.end_tag.start);
    const Span seam = {keeps_space ? first.end_tag.start
                                   : lines_skip_space_backwards(document, first.end_tag.start),
                       second.start_tag.end};
    const bool was_apart =
        seam.start < first.end_tag.start || first.end_tag.end < second.start_tag.start;
    const bool needs_space = was_apart && !keeps_space &&
                             !is_space(document_byte_at(document, seam.end)) &&
                             seam.start > first.start_tag.end;
    document_apply(document, (Operation){.kind = NODE_ELEMENT,
                                         .at = seam.start,
                                         .removed = document_peek(document, seam),
                                         .inserted = slice_of(needs_space ? " " : "")});
    document->caret = (Caret){seam.start, NO_OFFSET};
    guard_escape_cdata_end(document, seam.start);
    return true;
}

bool edit_join(Document *document, Error *error)
{
    return as_step(document, join, error);
}

/* The whole lines of the selection or the cursor, without the last line end. */
static Span chosen_lines(Document *document)
{
    const Span selection = document_selection(document);
    const size_t last = selection.end - (span_size(selection) &&
                                         selection.end == lines_start_of(document, selection.end));
    return (Span){lines_start_of(document, selection.start), lines_end_of(document, last)};
}

static bool duplicate(Document *document, Error *error)
{
    const bool is_xml = document->format == FORMAT_XML;
    Span span = chosen_lines(document);
    Buffer room = {0};
    if (is_xml && !chosen_nodes(document, &span, error))
        return false;
    if (is_xml && !context_takes_content(document, span.start) &&
        (context_token_starting(document, span.start).kind != NODE_COMMENT ||
         context_token_starting(document, span.start).span.end != span.end))
        return REFUSE(error, "outside the root element, only a comment can be duplicated");
    const Slice text = document_peek(document, span);
    Slice gap = slice_of(!is_xml ? document->line_end : (text.data[0] == '<' ? "" : " "));
    if (is_xml && nodes_is_block(document, span))
        gap = line_break_like(document, span.start, &room);
    const size_t cursor = min_size(max_size(document->caret.cursor, span.start), span.end);
    document_insert(document, span.end, text, guard_kind_of_text(document, text));
    document_insert(document, span.end, gap, NODE_SEPARATOR);
    if (!document->failed)
        document->caret = (Caret){cursor + text.size + gap.size, NO_OFFSET};
    if (is_xml)
        guard_escape_cdata_end(document, span.end + gap.size + text.size);
    buffer_free(&room);
    return true;
}

bool edit_duplicate(Document *document, Error *error)
{
    return as_step(document, duplicate, error);
}

/* The nodes or lines to move, and their neighbour. */
static bool find_swap(Document *document, Direction direction, Span *own, Span *other, Error *error)
{
    if (document->format != FORMAT_XML) {
        *own = chosen_lines(document);
        const size_t beyond = direction == FORWARDS ? lines_next_position(document, own->end)
                                                    : lines_previous_position(document, own->start);
        *other = (Span){lines_start_of(document, beyond), lines_end_of(document, beyond)};
        return beyond != (direction == FORWARDS ? own->end : own->start) ||
               REFUSE(error, "there is no line to move past");
    }
    if (!chosen_nodes(document, own, error))
        return false;
    *other = nodes_sibling_of(document, direction == FORWARDS ? own->end : own->start, direction);
    if (!context_takes_content(document, own->start) ||
        document_byte_at(document, own->start) != '<' ||
        lex_in_content(context_state_at(document, own->end - 1)))
        return REFUSE(error, "only whole nodes inside the root element can be moved");
    return span_size(*other) || REFUSE(error, "it is the %s among its siblings already",
                                       direction == FORWARDS ? "last" : "first");
}

/* The node trades places with its neighbour, and what stands between them stays. */
static void trade_places(Document *document, Span own, Span other)
{
    const bool is_first = own.start < other.start;
    const Span between = is_first ? (Span){own.end, other.start} : (Span){other.end, own.start};
    const Slice text = document_peek(document, own), gap = document_peek(document, between);
    const NodeKind kind = guard_kind_of_text(document, text);
    const size_t node = document_delete(document, own, kind);
    const size_t start = is_first ? own.start : between.start;
    const size_t space = document_delete(document, (Span){start, start + gap.size}, NODE_SEPARATOR);
    const size_t at = is_first ? own.start + span_size(other) : other.start;
    document_insert_moved(document, at, gap, NODE_SEPARATOR, space);
    document_insert_moved(document, is_first ? at + gap.size : at, text, kind, node);
}

bool edit_move(Document *document, Direction direction, Error *error)
{
    Span own, other;
    const Caret caret = document->caret;
    document_begin(document);
    const bool ok = find_swap(document, direction, &own, &other, error);
    if (ok) {
        const size_t start = direction == FORWARDS ? other.end - span_size(own) : other.start;
        trade_places(document, own, other);
        const size_t inside = min_size(max_size(caret.cursor, own.start), own.end) - own.start;
        document->caret = caret.anchor == NO_OFFSET ? (Caret){start + inside, NO_OFFSET}
                                                    : (Caret){start + span_size(own), start};
    }
    return document_end(document, STEP_ALONE, ok, error);
}

static bool uncomment(Document *document, Token comment, Error *error)
{
    Span body = context_token_body(comment);
    const bool is_padded = span_size(body) > 1 && document_byte_at(document, body.start) == ' ' &&
                           document_byte_at(document, body.end - 1) == ' ';
    body = (Span){body.start + is_padded, body.end - is_padded};
    if (context_state_at(document, comment.span.start).in_subset)
        return REFUSE(error, "a comment in the doctype can only be edited or deleted");
    const Slice text = document_peek(document, body);
    const size_t identity = document_delete(document, body, NODE_CHARACTERS);
    if (paste_replace_guarded(document, (Span){comment.span.start, comment.span.end - text.size},
                              text, identity, error)) {
        document->caret.cursor = comment.span.start;
        return true;
    }
    return error->kind == ERROR_CONTENT &&
           REFUSE(error, "the comment's text cannot stand as markup: %s", error->message);
}

static bool comment(Document *document, Error *error)
{
    Span span;
    if (!chosen_nodes(document, &span, error))
        return false;
    if (document_has_text_at(document, span.start, "<!--") &&
        context_token_starting(document, span.start).span.end == span.end)
        return uncomment(document, context_token_starting(document, span.start), error);
    if (slice_contains(document_peek(document, span), "--"))
        return REFUSE(error, "it holds --, which a comment cannot");
    if (!context_takes_content(document, span.start) &&
        span_holds(span, context_root_start(document, NULL)))
        return REFUSE(error, "a document cannot do without its root element");
    /* The end first, so that the rest of the document is never inside the comment. */
    document_insert(document, span.end, slice_of(" -->"), NODE_COMMENT);
    document_insert(document, span.start, slice_of("<!-- "), NODE_COMMENT);
    document->caret = (Caret){span.start, NO_OFFSET};
    return true;
}

bool edit_comment(Document *document, Error *error)
{
    return as_step(document, comment, error);
}
