/* Prevents a change from vanishing with the node around it: one side corrects a word in a <para>
 * that the other deletes.
 *
 * Each change climbs from its owner to the first ancestor that the other side deleted. It stops at
 * one that was moved, since that takes the change along. The shortcut: nothing asks whether the
 * change matters. The only ones let through are those whose nodes live on elsewhere, and a rename
 * that was applied to the element's namesakes too. */
#include "merge/reconcile/deletions.h"

/* Keeps the search short in a long list whose renamed items were all deleted. */
enum { MOST_SIBLINGS_TRIED = 64 };

/* Whether the other side took all of the part's nodes elsewhere, or they follow ones that
 * it did. */
static bool escapes_deletion(const Histories *histories, const Change *part)
{
    const Side other = other_side(part->side);
    if (part->kind == CHANGE_INSERT) {
        const Runs *runs =
            &history_at(histories, part->owner)->runs[part->side][list_kind(part->first->list)];
        EACH (run, runs)
            if (span_holds(run->after, node_index(part->first)))
                return run->follows_move;
    }
    if (!change_takes(part))
        return false;
    for (size_t i = 0; i < part->count; i++)
        if (!partner_of(histories, &part->first[i], other))
            return false;
    return true;
}

/* Whether a rename is one of several alike, of which the other side has kept one. Then it is about
 * the markup, and not about this node. */
static bool is_retagging(const Histories *histories, const Change *part)
{
    const Node *node = part->first;
    if (part->kind != CHANGE_EDIT || node->kind != NODE_ELEMENT)
        return false;
    const Slice name = node_name(partner_of(histories, node, part->side));
    for (size_t i = 0, seen = 0; i < node->list->count && seen < MOST_SIBLINGS_TRIED; i++) {
        const Node *sibling = &node->list->items[i],
                   *renamed = partner_of(histories, sibling, part->side);
        if (!renamed || !slice_equal(node_name(sibling), node_name(node)))
            continue;
        if (!slice_equal(node_name(renamed), name))
            return false;
        if (partner_of(histories, sibling, other_side(part->side)))
            return true;
        seen++;
    }
    return false;
}

static void check_against_deletions(Merge *merge, Change *part)
{
    const Side other = other_side(part->side);
    for (Node *node = part->owner; node && !is_moved(&merge->histories, node, other);
         node = node_parent(node)) {
        Change *deletion = place_of(&merge->histories, node, other);
        if (deletion) {
            if (!escapes_deletion(&merge->histories, part) &&
                !is_retagging(&merge->histories, part))
                clash_add(merge, part, deletion, REASON_DELETED, node);
            return;
        }
    }
}

void deletions_find_clashes(Merge *merge)
{
    EACH (part, &merge->histories.parts)
        if (!(*part)->is_layout)
            check_against_deletions(merge, *part);
}
