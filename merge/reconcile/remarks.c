/* Two changes can each be right and still not fit: one side changes a record's price and the other
 * its currency, or an edit follows a node that only seems to have moved.
 *
 * The shortcut: a record is known by being small and having a namesake beside it, and it gets one
 * remark however many changes it holds. */
#include "merge/reconcile/remarks.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/order.h"
#include "merge/reconcile/singles.h"
#include "merge/reconcile/state.h"
#include "merge/reconcile/twins.h"

#include <assert.h>

/* In bytes: a record that is taken in at a glance. */
enum { LARGEST_RECORD = 400 };

void remarks_add(Merge *merge, RemarkKind kind, Change *subject, Change *other, Node *node)
{
    assert(subject->side != other->side);
    Remark remark = {.kind = kind, .subject = subject->side, .node = node};
    remark.changes[subject->side] = subject->compound;
    remark.changes[other->side] = other->compound;
    merge->failed |= !ARRAY_PUSH(&merge->remarks, remark);
}

/* The small record of which the part changes a field: one of several alike, whose own children
 * are not. A change to running text is judged by its sentence. */
static Node *record_around(const Change *part)
{
    for (Node *node = part->owner;
         node && node->depth > 1 && span_size(node->span) <= LARGEST_RECORD;
         node = node_parent(node)) {
        if (node->kind != NODE_ELEMENT || node->list->is_prose ||
            !likeness_has_namesake_beside(node))
            continue;
        const List *content = node_list(node, LIST_CONTENT);
        const bool is_field = part->first->kind == NODE_ATTRIBUTE ||
                              (!content->is_prose && (part->first->list != content ||
                                                      !likeness_has_namesake_beside(part->first)));
        const bool is_list_item =
            part->first->kind == NODE_ELEMENT && singles_is_repeatable(part->first);
        return is_field && !is_list_item ? node : NULL;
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
                                 !order_is_mere_reordering(histories, node, other)))
            return node;
    }
    return NULL;
}

void remarks_find(Merge *merge)
{
    const Histories *histories = &merge->histories;
    Node *record = NULL;
    Change *firsts[SIDE_COUNT] = {NULL, NULL}, *move = NULL;
    EACH (compound, &histories->compounds) {
        Node *around = (*compound)->is_layout ? NULL : record_around(*compound);
        Node *followed = (*compound)->is_layout ? NULL : followed_node(merge, *compound);
        const Side side = (*compound)->side, other = other_side(side);
        if ((!around && !followed) || !twins_is_own_work(histories, *compound))
            continue;
        if (followed && place_of(histories, followed, other) &&
            place_of(histories, followed, other)->compound != move) {
            move = place_of(histories, followed, other)->compound;
            remarks_add(merge, REMARK_FOLLOWED, *compound, move, followed);
        }
        if (around && around != record)
            firsts[SIDE_LOCAL] = firsts[SIDE_REMOTE] = NULL;
        if (around && !firsts[side]) {
            record = around;
            firsts[side] = *compound;
            if (firsts[other])
                remarks_add(merge, REMARK_RECORD, firsts[other], *compound, record);
        }
    }
}

bool remark_stands(const Remark *remark)
{
    EACH_SIDE (side)
        if (remark->changes[side]->is_in_conflict || !compound_is_kept(remark->changes[side]))
            return false;
    return true;
}

const char *remark_text(const Remark *remark)
{
    static const char *const texts[] = {
        [REMARK_SENTENCE] = "both changed this sentence",
        [REMARK_RECORD] = "both changed this record",
        [REMARK_FOLLOWED] =
            "this change followed its node, which the other side seems to have moved"};
    return texts[remark->kind];
}
