#include "merge/reconcile/pins.h"

#include "merge/reconcile/inputs.h"
#include "model/xml/xpath.h"

/* The base node for a node of the base or the local side; NULL if the local side added it. */
static Node *in_base(Merge *merge, Node *node)
{
    if (node->list->tree != &merge->trees[VERSION_BASE])
        merge->failed |= !matching_counterpart(&merge->matchings[SIDE_LOCAL], node, &node);
    return node;
}

/* Locks the node in the base and on the local side. If the remote side no longer has it, the lock
 * is also noted on the ancestors that went with it, so that their deletion is cancelled. */
static void lock_node(Merge *merge, Node *node)
{
    Node *base = in_base(merge, node), *other = NULL;
    history_of(&merge->histories, node)->is_locked = true;
    if (base) {
        history_of(&merge->histories, base)->is_locked = true;
        merge->failed |= !matching_counterpart(&merge->matchings[SIDE_LOCAL], base, &other);
        if (other)
            history_of(&merge->histories, other)->is_locked = true;
    }
    for (Node *above = node; !base && !merge_failed(merge); base = in_base(merge, above))
        above = node_parent(above);
    if (merge_failed(merge))
        return;
    merge->failed |= !matching_counterpart(&merge->matchings[SIDE_REMOTE], base, &other);
    for (; !other && base && !partner_of(&merge->histories, base, SIDE_REMOTE);
         base = node_parent(base))
        history_of(&merge->histories, base)->lock_inside = node;
}

static void pin_node(Merge *merge, PinKind kind, Node *node)
{
    if (kind == PIN_LOCK)
        lock_node(merge, node);
    else if ((node = in_base(merge, node)))
        history_of(&merge->histories, node)->is_marked = true;
}

/* Finds what the XPaths select in the local text. One that selects nothing there is tried on the
 * base; a match in the remote text alone is noted, but there is nothing to pin. */
static bool select_xpaths(Merge *merge, PinKind kind, Error *error)
{
    static const Version order[] = {VERSION_LOCAL, VERSION_BASE, VERSION_REMOTE};
    EACH (xpath, &merge->request.options->xpaths[kind]) {
        const Strings one = {xpath, 1, 1};
        Nodes nodes = {0};
        size_t count = 0;
        bool ok = true;
        for (size_t i = 0; ok && !count && i < COUNT_OF(order); i++) {
            ok = !merge->texts[order[i]].size ||
                 xpath_select_all(&merge->trees[order[i]], &one, &nodes, &count, error);
            for (size_t n = 0; ok && order[i] != VERSION_REMOTE && n < nodes.count; n++)
                ok = allocated(ARRAY_PUSH(&merge->selected[kind], nodes.items[n]), error);
        }
        ARRAY_FREE(&nodes);
        if (!ok)
            return false;
        const size_t index = (size_t)(xpath - merge->request.options->xpaths[kind].items);
        if (count && merge->request.xpath_matches &&
            !ARRAY_PUSH(&merge->request.xpath_matches[kind], index))
            return out_of_memory(error);
    }
    return true;
}

static bool is_locked(const Histories *histories, const Node *node)
{
    return history_at(histories, node) && history_at(histories, node)->is_locked;
}

static Node *locked_ancestor(const Histories *histories, Node *node)
{
    while (node && !is_locked(histories, node))
        node = node_parent(node);
    return node;
}

/* The lock over a base node, in its old place or where the local side moved it. */
static Node *lock_over(const Histories *histories, Node *node)
{
    for (; node && !is_locked(histories, node); node = node_parent(node))
        if (is_moved(histories, node, SIDE_LOCAL))
            return locked_ancestor(histories, partner_of(histories, node, SIDE_LOCAL));
    return node;
}

static Node *lock_against(const Histories *histories, const Change *part)
{
    Node *lock = lock_over(histories, part->owner);
    for (size_t i = 0; !lock && change_takes(part) && i < part->count; i++) {
        Node *item = part->first + i;
        if (part->kind == CHANGE_DELETE && history_at(histories, item))
            lock = history_at(histories, item)->lock_inside;
        if (!lock && is_moved(histories, item, SIDE_LOCAL))
            lock = locked_ancestor(histories, node_parent(partner_of(histories, item, SIDE_LOCAL)));
    }
    return lock;
}

/* The lock on something that a local change brought or edited. */
static Node *lock_protecting(const Histories *histories, const Change *compound)
{
    Node *lock = NULL;
    for (const Change *part = compound; part && !lock; part = part->next_part) {
        lock = lock_over(histories, part->owner);
        for (size_t i = 0; !lock && i < part->count; i++)
            lock = is_locked(histories, part->first + i) ? part->first + i : NULL;
    }
    return lock;
}

static void cancel_under_locks(Merge *merge)
{
    EACH (part, &merge->histories.parts)
        if ((*part)->side == SIDE_REMOTE && !(*part)->compound->lock)
            (*part)->compound->lock = lock_against(&merge->histories, *part);
    EACH (clash, &merge->clashes) {
        Change *local = clash->a->side == SIDE_LOCAL ? clash->a : clash->b;
        Change *remote = local == clash->a ? clash->b : clash->a;
        if (!remote->lock)
            remote->lock = lock_protecting(&merge->histories, local);
    }
}

bool pins_gather(Merge *merge, Error *error)
{
    for (size_t i = 0; merge->request.pins && i < merge->request.pins->count; i++)
        if (!ARRAY_PUSH(&merge->pins, merge->request.pins->items[i]))
            return out_of_memory(error);
    for (PinKind kind = 0;
         kind < PIN_KIND_COUNT && merge->request.options && merge->format == FORMAT_XML; kind++)
        if (!select_xpaths(merge, kind, error))
            return false;
    return true;
}

/* With no tree to find the node in, a pin holds for the whole file. */
static Node *node_of(Merge *merge, const Pin *pin)
{
    Node *node = &merge->trees[pin->version].root;
    if (merge->format == FORMAT_XML)
        merge->failed |= !tree_node_starting(&merge->trees[pin->version],
                                             inputs_merged_offset(merge, pin->version, pin->offset),
                                             NODE_ROOT, &node);
    return node;
}

void pins_apply(Merge *merge)
{
    bool has_locks = merge->selected[PIN_LOCK].count;
    EACH (pin, &merge->pins) {
        Node *node = node_of(merge, pin);
        if (node)
            pin_node(merge, pin->kind, node);
        has_locks |= pin->kind == PIN_LOCK;
    }
    for (PinKind kind = 0; kind < PIN_KIND_COUNT; kind++)
        EACH (node, &merge->selected[kind])
            pin_node(merge, kind, *node);
    /* Both sides added the file, and any difference is for a person to see. */
    if (!merge->texts[VERSION_BASE].size)
        pin_node(merge, PIN_MARK, &merge->trees[VERSION_BASE].root);
    if (has_locks)
        cancel_under_locks(merge);
}

void pins_toggle_at(Merge *merge, PinKind kind, size_t offset)
{
    const Pin toggled = {kind, VERSION_LOCAL, offset};
    Node *local = node_of(merge, &toggled), *base = local ? in_base(merge, local) : NULL;
    const size_t count = merge->pins.count;
    merge->pins.count = 0;
    for (size_t i = 0; i < count; i++) {
        const Pin pin = merge->pins.items[i];
        if (pin.kind != kind ||
            node_of(merge, &pin) != (pin.version == VERSION_BASE ? base : local))
            merge->pins.items[merge->pins.count++] = pin;
    }
    merge->failed |= merge->pins.count == count && !ARRAY_PUSH(&merge->pins, toggled);
    for (size_t tree = 0; tree < COUNT_OF(merge->histories.by_number); tree++) {
        EACH (history, &merge->histories.by_number[tree]) {
            if (!*history)
                continue;
            (*history)->is_locked = (*history)->is_marked = (*history)->is_doubled = false;
            (*history)->lock_inside = NULL;
            (*history)->changed_by = 0;
            (*history)->first_change = NULL;
        }
    }
    EACH (compound, &merge->histories.compounds)
        (*compound)->lock = NULL;
}
