/* What merges, but deserves a look. Two authors in one sentence are found in phrases.c. */
#include "merge/reconcile/state.h"

/* In bytes: a record that is taken in at a glance. */
enum { LARGEST_RECORD = 400 };

void add_remark(Merge *merge, RemarkKind kind, Change *subject, Change *other, Node *node)
{
    Remark remark = {.kind = kind, .subject = subject->side, .node = node};
    remark.changes[subject->side] = subject->whole;
    remark.changes[other->side] = other->whole;
    merge->histories.failed |= !ARRAY_PUSH(&merge->remarks, remark);
}

static bool has_namesake_beside(const Node *node)
{
    const size_t index = node_index(node);
    return (index && slice_equal(node_name(node - 1), node_name(node))) ||
           (index + 1 < node->list->count && slice_equal(node_name(node + 1), node_name(node)));
}

/* The small record of which the part changes a field: one of several alike, whose own children
 * are not. A change to running text is judged by its sentence. */
static Node *record_around(const Change *part)
{
    for (Node *node = part->owner;
         node && node->depth > 1 && span_size(node->span) <= LARGEST_RECORD;
         node = node_parent(node)) {
        if (node->kind != NODE_ELEMENT || node->list->is_prose || !has_namesake_beside(node))
            continue;
        const List *content = node_list(node, LIST_CONTENT);
        const bool is_field = part->first->kind == NODE_ATTRIBUTE ||
                              (!content->is_prose &&
                               (part->first->list != content || !has_namesake_beside(part->first)));
        return is_field && (part->first->kind != NODE_ELEMENT || !is_repeatable(part->first))
                   ? node
                   : NULL;
    }
    return NULL;
}

/* The node that the other side seems to have taken elsewhere, with the part inside it. */
static Node *followed_node(Merge *merge, const Change *part)
{
    const Histories *histories = &merge->histories;
    const Side other = other_side(part->side);
    for (Node *node = part->owner; node; node = node_parent(node)) {
        if (matching_basis(histories->matchings[other], node) != BASIS_INFERRED ||
            is_rebracketed(histories, node, other) || node->kind == NODE_ATTRIBUTE ||
            is_moved(histories, node, part->side))
            continue;
        const bool has_kept_parent = node_parent(partner_of(histories, node, other)) ==
                                     partner_of(histories, node_parent(node), other);
        if (!has_kept_parent || (!key_of(&merge->keys, node->list, node).is_strong &&
                                 !is_mere_reordering(histories, node, other)))
            return node;
    }
    return NULL;
}

void find_remarks(Merge *merge)
{
    const Histories *histories = &merge->histories;
    Node *record = NULL;
    Change *firsts[SIDE_COUNT] = {NULL, NULL}, *move = NULL;
    EACH (whole, &histories->wholes) {
        Node *around = (*whole)->is_layout ? NULL : record_around(*whole);
        Node *followed = (*whole)->is_layout ? NULL : followed_node(merge, *whole);
        const Side side = (*whole)->side, other = other_side(side);
        if ((!around && !followed) || !is_own_work(histories, *whole))
            continue;
        if (followed && place_of(histories, followed, other) &&
            place_of(histories, followed, other)->whole != move) {
            move = place_of(histories, followed, other)->whole;
            add_remark(merge, REMARK_FOLLOWED, *whole, move, followed);
        }
        if (around && around != record)
            firsts[SIDE_LOCAL] = firsts[SIDE_REMOTE] = NULL;
        if (around && !firsts[side]) {
            record = around;
            firsts[side] = *whole;
            if (firsts[other])
                add_remark(merge, REMARK_RECORD, firsts[other], *whole, record);
        }
    }
}
