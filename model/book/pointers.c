/* Each part of a pointer is rewritten as an XPath, and the first that selects anything wins. An id
 * is any attribute with the local name "id", whatever a schema says. */
#include "model/book/pointers.h"

#include "model/support/text.h"
#include "model/tree/scan.h"
#include "model/xml/xpath.h"

/* element(id/1/2) is the second child of the first child of the element with that id. */
static void add_child_steps(Slice steps, Buffer *xpath)
{
    for (size_t at = 0, end = 0; at < steps.size; at = end + 1) {
        const Slice step = slice_cut(steps, at, end = slice_find_byte(steps, at, '/'));
        if (at)
            buffer_printf(xpath, "/*[%.*s]", SLICE_ARGS(step));
        else if (step.size)
            buffer_printf(xpath, "(//*[@id='%.*s'])[1]", SLICE_ARGS(step));
    }
}

/* Names without a prefix match in any namespace, so the pointer's own prefixes are dropped. */
static void add_without_prefixes(Slice expression, const Buffer *prefixes, Buffer *xpath)
{
    for (size_t at = 0, end = 0; at < expression.size; at = end) {
        Slice word = slice_cut(expression, at, end = max_size(scan_name(expression, at), at + 1));
        const size_t colon = slice_find_byte(word, 0, ':');
        if (colon < word.size && slice_among(slice_cut(word, 0, colon), buffer_string(prefixes)))
            word = slice_from(word, colon + 1);
        buffer_add(xpath, word);
    }
}

static size_t closing_bracket(Slice pointer, size_t at)
{
    for (size_t depth = 0; at < pointer.size; at++) {
        depth += (size_t)(pointer.data[at] == '(') - (pointer.data[at] == ')');
        if (!depth)
            break;
    }
    return at;
}

/* Fails if no part selects anything. `written` is the pointer before it was decoded. */
static bool select_by_parts(Tree *tree, Slice pointer, Slice written, Nodes *nodes, Error *error)
{
    Buffer prefixes = {0}, xpath = {0};
    Error why = {0};
    bool is_found = false;
    for (size_t at = 0, close = 0;
         !is_found && why.kind != ERROR_MEMORY && (at = skip_space(pointer, at)) < pointer.size;
         at = close + 1) {
        const size_t open = slice_find_byte(pointer, at, '(');
        close = closing_bracket(pointer, open);
        const Slice scheme = slice_cut(pointer, at, open),
                    body = slice_cut(pointer, min_size(open + 1, close), close);
        buffer_clear(&xpath);
        if (slice_is(scheme, "xmlns"))
            buffer_printf(
                &prefixes, "%.*s ",
                SLICE_ARGS(text_trim_space(slice_cut(body, 0, slice_find_byte(body, 0, '=')))));
        else if (open == pointer.size || slice_is(scheme, "element"))
            add_child_steps(open == pointer.size ? scheme : body, &xpath);
        else
            add_without_prefixes(body, &prefixes, &xpath);
        is_found = buffer_ok(&prefixes, &why) && buffer_ok(&xpath, &why) && xpath.size &&
                   xpath_select(tree, xpath.data, nodes, &why);
    }
    buffer_free(&prefixes);
    buffer_free(&xpath);
    return is_found || (allocated(why.kind != ERROR_MEMORY, error) &&
                        FAIL(error, "the xpointer %.*s selects nothing", SLICE_ARGS(written)));
}

/* Selected text stands for its parent, which is not wanted as a whole. */
static void drop_containers(Nodes *nodes)
{
    size_t kept = 0;
    for (size_t i = 0; i < nodes->count; i++) {
        Node *node = nodes->items[i];
        if (!(i + 1 < nodes->count && node_within(nodes->items[i + 1], node)) &&
            !(kept && node_within(nodes->items[kept - 1], node)))
            nodes->items[kept++] = node;
    }
    nodes->count = kept;
}

bool pointer_select(Tree *tree, Slice pointer, Nodes *nodes, Error *error)
{
    Buffer plain = {0};
    (void)scan_decode(pointer, DECODE_VALUE, &plain);
    bool ok = allocated(!plain.failed && node_open(&tree->root), error);
    if (ok && pointer.size) {
        ok = select_by_parts(tree, buffer_slice(&plain), pointer, nodes, error);
        drop_containers(nodes);
    } else if (ok) {
        EACH (node, node_list(&tree->root, LIST_CONTENT))
            ok = ok && allocated(ARRAY_PUSH(nodes, node), error);
    }
    buffer_free(&plain);
    return ok;
}
