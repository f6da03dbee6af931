/* A step has its rank only if a sibling has the same name. Counting siblings for each path would be
 * quadratic in a long list, so the first path through a list ranks all of it, in Tree.ranks. */
#include "model/tree/node_path.h"

#include "model/tree/tree.h"

void node_path_add_step(Buffer *path, NodeKind kind, Slice name, size_t rank)
{
    buffer_add_string(path, kind == NODE_ATTRIBUTE ? "/@" : "/");
    if (kind == NODE_COMMENT)
        buffer_add_string(path, "comment()");
    else if (kind == NODE_INSTRUCTION)
        buffer_add_string(path, "processing-instruction()");
    else
        buffer_add(path, name);
    if (rank)
        buffer_printf(path, "[%zu]", rank);
}

void node_path_finish(Buffer *path, size_t start)
{
    if (path->size == start)
        buffer_add_byte(path, '/');
}

/* Equal for siblings whose steps differ only by their rank. */
static uint64_t step_key(const Node *node)
{
    const Slice name = node->kind == NODE_INSTRUCTION ? slice_of("") : node_name(node);
    return hash_mix(slice_hash(name), node->kind);
}

/* `latest` has the number of the last sibling with each key. A node gets its rank only once a
 * second with its key turns up. */
static bool rank_item(const Node *item, Table *latest)
{
    Table *ranks = &item->list->tree->ranks;
    size_t *slot = table_at(latest, step_key(item));
    if (!slot)
        return false;
    const size_t previous = *slot;
    *slot = item->number;
    if (!previous)
        return true;
    const size_t rank = max_size(table_get(ranks, previous), 1);
    return table_set(ranks, previous, rank) && table_set(ranks, item->number, rank + 1);
}

static bool rank_items(const List *list, Table *latest)
{
    EACH (item, list) {
        if (item->kind == NODE_ENTRY) {
            if (!node_open(item) || !rank_items(node_list(item, LIST_CONTENT), latest))
                return false;
        } else if (!node_is_wordlike(item) && !rank_item(item, latest)) {
            return false;
        }
    }
    return true;
}

/* A parent whose children are ranked is noted under the complement of its number. */
static bool rank_children(const Node *parent)
{
    Table *ranks = &parent->list->tree->ranks, latest = {0};
    const uint64_t done = ~(uint64_t)parent->number;
    if (table_get(ranks, done))
        return true;
    const bool ok =
        rank_items(node_list(parent, LIST_CONTENT), &latest) && table_set(ranks, done, 1);
    table_free(&latest);
    return ok;
}

static void add_node(const Node *node, Buffer *out)
{
    const Tree *tree = node->list->tree;
    if (node->kind != NODE_ATTRIBUTE && !rank_children(node_written_parent(node)))
        out->failed = true;
    const size_t rank = table_get(&tree->ranks, node->number);
    if (node->kind != NODE_PARAGRAPH && node->kind != NODE_SENTENCE) {
        node_path_add_step(out, node->kind, node_name(node), rank);
        return;
    }
    const bool is_line = node->kind == NODE_SENTENCE && tree->is_verbatim;
    buffer_printf(out, "%s%s %zu", node->depth > 1 ? ", " : "",
                  is_line ? "line" : node_kind_name(node->kind), max_size(rank, 1));
}

static bool has_step(const Node *node)
{
    return node->kind == NODE_ELEMENT || node->kind == NODE_ATTRIBUTE ||
           node->kind == NODE_COMMENT || node->kind == NODE_INSTRUCTION ||
           node->kind == NODE_PARAGRAPH || node->kind == NODE_SENTENCE;
}

void node_path(const Node *node, Buffer *out)
{
    const size_t start = out->size;
    ARRAY(const Node *) steps = {0};
    /* An entry goes by its first element. */
    if (node->kind == NODE_ENTRY) {
        Node *entry = &node->list->items[node_index(node)];
        if (node_open(entry))
            node = node_list(entry, LIST_CONTENT)->items;
        else
            out->failed = true;
    }
    for (; node_parent(node); node = node_parent(node))
        if (has_step(node) && !ARRAY_PUSH(&steps, node))
            out->failed = true;
    while (steps.count)
        add_node(steps.items[--steps.count], out);
    node_path_finish(out, start);
    ARRAY_FREE(&steps);
}
