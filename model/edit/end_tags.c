/* Every element has its end tag already, so typing one says where that belongs. If it stands at the
 * cursor, the cursor steps over it. If it stands further back, the element grows to the cursor. If
 * it stands further on, it comes to the cursor, and the content in between is released into the
 * parent until a start tag, typed next, takes it in: so </p><p> splits a paragraph. */
#include "model/edit/end_tags.h"

#include "model/edit/indenting.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "model/edit/typing.h"

/* It bounds the time of one key. An element that ends further back is not found. */
enum { MOST_SIBLINGS_SEARCHED = 500 };

bool end_tag_begin(Document *document, Error *error)
{
    document->recent.end_tag_at = document->caret.cursor;
    return buffer_assign(&document->recent.end_tag, slice_of("</"), error);
}

void end_tag_shorten(Document *document)
{
    Buffer *typed = &document->recent.end_tag;
    buffer_resize(typed, typed->size > 2 ? utf8_align(buffer_slice(typed), typed->size - 1) : 0);
}

static bool is_named(Document *document, size_t element, Slice name)
{
    return slice_equal(context_name_starting(document, element + 1), name);
}

static bool holds_nothing(Document *document, Element element)
{
    return !element_is_collapsed(element) &&
           lines_skip_space_forwards(document, element.start_tag.end) == element.end_tag.start;
}

/* An end tag with the line break before it, if it has a line to itself. */
static Span with_own_line(Document *document, Span tags)
{
    const bool is_alone = document->indents && lines_is_first_on_line(document, tags.start) &&
                          !indent_preserves_space(document, tags.start);
    return (Span){is_alone ? lines_skip_space_backwards(document, tags.start) : tags.start,
                  tags.end};
}

/* The element that an element's content ends with, or NO_OFFSET. */
static size_t last_child(Document *document, Element element)
{
    const Span child = element_is_collapsed(element)
                           ? (Span){0}
                           : nodes_sibling_of(document, element.end_tag.start, BACKWARDS);
    return span_size(child) &&
                   lines_skip_space_forwards(document, child.end) == element.end_tag.start &&
                   context_token_starting(document, child.start).tag
               ? child.start
               : NO_OFFSET;
}

/* Which elements may grow to the cursor: the empty one that was typed last, any empty one, or any.
 */
typedef enum { JUST_OPENED, ANY_EMPTY, ANY } Eligible;

static bool may_grow(Document *document, Element element, Slice name, Eligible eligible)
{
    const size_t start = element.start_tag.start;
    if (element_is_collapsed(element) || (name.size && !is_named(document, start, name)))
        return false;
    return eligible == ANY || (holds_nothing(document, element) &&
                               (eligible == ANY_EMPTY || start == document->opened));
}

/* An element of this name that ends before the cursor: a sibling, or the last thing in one, which
 * `*sibling` is then. */
static size_t find_ended(Document *document, Slice name, Eligible eligible, Span *sibling)
{
    *sibling = (Span){document->caret.cursor, document->caret.cursor};
    for (size_t i = 0; i < MOST_SIBLINGS_SEARCHED; i++) {
        *sibling = nodes_sibling_of(document, sibling->start, BACKWARDS);
        if (!span_size(*sibling) || (eligible == JUST_OPENED && sibling->end <= document->opened))
            break;
        if (!context_token_starting(document, sibling->start).tag)
            continue;
        for (size_t start = sibling->start; start != NO_OFFSET;) {
            const Element element = context_element_starting(document, start);
            if (may_grow(document, element, name, eligible))
                return start;
            start = last_child(document, element);
        }
    }
    return NO_OFFSET;
}

/* Brings an element's end tag, and those of its ancestors up to `sibling`, on to the cursor. */
static void grow_to_cursor(Document *document, size_t start, Span sibling)
{
    const Element element = context_element_starting(document, start);
    const Span tags = {element.end_tag.start, sibling.end}, gone = with_own_line(document, tags);
    const Slice text = document_peek(document, tags),
                outer = document_peek(document, lines_indentation_at(document, start));
    const size_t cursor = document->caret.cursor;
    const bool is_block =
        document->indents && lines_is_first_on_line(document, start) &&
        lines_is_first_on_line(document, cursor) &&
        lines_skip_space_forwards(document, tags.end) > lines_end_of(document, tags.end) &&
        indent_is_laid_out(document, start);
    document_insert_at_cursor(document, text, NODE_CLOSING_TAG, span_size(element.end_tag));
    if (is_block && !document->failed) {
        indent_set(document, cursor, outer);
        indent_shift_nodes(document,
                           (Span){tags.end, lines_start_of(document, document->caret.cursor) - 1},
                           FORWARDS);
    }
    (void)document_delete(document, gone, NODE_CLOSING_TAG);
    guard_escape_cdata_end(document, gone.start);
}

/* Only white space lies between the cursor and the parent's end tag. */
static void step_over(Document *document, Element parent)
{
    const size_t cursor = document->caret.cursor;
    const Span indentation = lines_indentation_at(document, cursor);
    const bool lays_out = document->indents && cursor <= indentation.end &&
                          indentation.start > parent.start_tag.start &&
                          !indent_preserves_space(document, cursor);
    document->caret.cursor = parent.end_tag.end;
    if (lays_out && parent.end_tag.start > lines_end_of(document, cursor))
        (void)document_delete(document,
                              (Span){lines_previous_position(document, indentation.start), cursor},
                              NODE_SEPARATOR);
    else if (lays_out)
        indent_set(document, cursor,
                   document_peek(document, lines_indentation_at(document, parent.start_tag.start)));
}

/* Brings the parent's end tag back to the cursor, and releases what lay in between. */
static void end_early(Document *document, Element parent)
{
    const size_t cursor = document->caret.cursor;
    const Span gone = with_own_line(document, parent.end_tag);
    const Slice tag = document_peek(document, parent.end_tag);
    const bool lays_out = document->indents && lines_is_first_on_line(document, cursor) &&
                          !indent_preserves_space(document, cursor);
    (void)document_delete(document, gone, NODE_CLOSING_TAG);
    document->failed |= !ARRAY_PUSH(&document->recent.released,
                                    (Released){gone.start, gone.start < parent.end_tag.start});
    document_insert_at_cursor(document, tag, NODE_CLOSING_TAG, tag.size);
    if (!document->failed)
        guard_escape_cdata_end(document, ARRAY_LAST(&document->recent.released).end);
    if (lays_out)
        indent_set(document, cursor,
                   document_peek(document, lines_indentation_at(document, parent.start_tag.start)));
}

/* Ends the elements around the cursor, up to the one at `start`. */
static bool end_up_to(Document *document, size_t start, Error *error)
{
    for (size_t inner = NO_OFFSET; inner != start && !document->failed;) {
        inner = context_parent_start(document, document->caret.cursor);
        const Element parent = context_element_starting(document, inner);
        if (lines_skip_space_forwards(document, document->caret.cursor) == parent.end_tag.start)
            step_over(document, parent);
        else if (context_takes_content(document, inner))
            end_early(document, parent);
        else
            return REFUSE(error, "the root element cannot end here, since more follows");
    }
    return true;
}

/* Without a name, it is the element that was opened last. */
static bool end_element(Document *document, Slice name, Error *error)
{
    const size_t cursor = document->caret.cursor, parent = context_parent_start(document, cursor);
    size_t open = parent;
    Span sibling;
    while (open != NO_OFFSET && name.size && !is_named(document, open, name))
        open = context_parent_start(document, open);
    size_t ended =
        context_takes_content(document, cursor)
            ? find_ended(document, name, open == parent ? JUST_OPENED : ANY_EMPTY, &sibling)
            : NO_OFFSET;
    if (ended == NO_OFFSET && open == NO_OFFSET && context_takes_content(document, cursor))
        ended = find_ended(document, name, ANY, &sibling);
    /* If the cursor has passed nothing since, that element is done with, and the parent is meant.
     */
    if (ended != NO_OFFSET && (open != parent || open == NO_OFFSET ||
                               lines_skip_space_forwards(document, sibling.end) < cursor))
        grow_to_cursor(document, ended, sibling);
    else if (open == NO_OFFSET)
        return REFUSE(error, "no <%.*s> is open here, so its end tag was left out",
                      SLICE_ARGS(name));
    else
        return end_up_to(document, open, error);
    return true;
}

bool end_tag_type(Document *document, Typed typed, Error *error)
{
    Buffer *pending = &document->recent.end_tag;
    const Slice text = buffer_slice(pending), name = slice_cut(text, 2, scan_name(text, 2)),
                space = slice_from(text, 2 + name.size);
    const size_t cursor = document->caret.cursor;
    const bool fits_name =
        name.size ? unicode_is_name_character(typed.code) : unicode_is_name_start(typed.code);
    if (typed_is_space(typed) ? name.size > 0 : !space.size && fits_name) {
        buffer_add(pending, typed.text);
        return buffer_ok(pending, error);
    }
    document->recent.end_tag_at = NO_OFFSET;
    if (typed.code != '>')
        return context_takes_content(document, cursor)
                   ? typing_retype_as_text(document, (Span){cursor, cursor}, text, typed, error)
                   : REFUSE(error, "text must be inside the root element");
    if (!end_element(document, name, error))
        return false;
    document->opened = NO_OFFSET;
    if (space.size && !document->failed)
        document_insert(document, document->caret.cursor - 1, space, NODE_SEPARATOR);
    return true;
}

void end_tag_take_in_released(Document *document, size_t element_start)
{
    if (!document->recent.released.count || element_start != document->opened)
        return;
    const Released released = ARRAY_LAST(&document->recent.released);
    const Element element = context_element_starting(document, element_start);
    if (element_is_collapsed(element) || span_size(element_content(element)) ||
        released.end <= element.end_tag.end ||
        !nodes_is_balanced(document, (Span){element.end_tag.end, released.end}))
        return;
    document->recent.released.count--;
    const Slice indentation =
        document_peek(document, lines_indentation_at(document, element_start));
    document_insert(document, released.end, document_peek(document, element.end_tag),
                    NODE_CLOSING_TAG);
    if (released.had_own_line) {
        document_insert(document, released.end, indentation, NODE_SEPARATOR);
        document_insert(document, released.end, slice_of(document->line_end), NODE_SEPARATOR);
    }
    (void)document_delete(document, element.end_tag, NODE_CLOSING_TAG);
}
