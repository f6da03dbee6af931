#include "merge/reconcile/clashes.h"

#include "merge/reconcile/state.h"
#include "merge/reconcile/twins.h"

void clash_add(Merge *merge, Change *a, Change *b, Reason reason, Node *node)
{
    if (!a || !b)
        return;
    Clash clash = {a->compound, b->compound, reason, node, 0};
    if (reason != REASON_DELETED && a->side == SIDE_REMOTE && b->side == SIDE_LOCAL)
        clash = (Clash){b->compound, a->compound, reason, node, 0};
    /* Rules go through the parts of a compound one after another, so most repeats are adjacent. */
    const Clash *last = merge->clashes.count ? &ARRAY_LAST(&merge->clashes) : NULL;
    if (!last || last->a != clash.a || last->b != clash.b || last->reason != reason)
        merge->failed |= !ARRAY_PUSH(&merge->clashes, clash);
}

/* The index of the first compound that starts at or after `offset` in the base. */
static size_t first_compound_from(const Changes *compounds, size_t offset)
{
    size_t low = 0, high = compounds->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (compounds->items[middle]->before.start < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Steps `*index`, which is NO_OFFSET at first, through the side's own work inside the node. */
static Change *next_within(const Histories *histories, const Node *node, Side side, size_t *index)
{
    const Changes *compounds = &histories->compounds;
    for (*index = *index == NO_OFFSET ? first_compound_from(compounds, node->span.start)
                                      : *index + 1;
         *index < compounds->count && compounds->items[*index]->before.start <= node->span.end;
         ++*index) {
        Change *compound = compounds->items[*index];
        if (compound->side == side && node_within(compound->owner, node) &&
            twins_is_own_work(histories, compound))
            return compound;
    }
    return NULL;
}

/* A closed pair hides its changes from the histories. If the side has one inside the node, and it
 * may be more than layout, the merge must be made again with all pairs open. */
static void check_for_closed(Merge *merge, const Node *node, Side side)
{
    const Matching *matching = &merge->matchings[side];
    if (!matching->closed.count || merge->needs_all_changes)
        return;
    merge->needs_all_changes = is_closed(&merge->histories, node, side) &&
                               !matching_has(matching, node, MATCH_REFORMATTED);
    if (is_dirty(&merge->histories, node) && !node_is_leaf(node))
        EACH (item, node_list(node, LIST_CONTENT))
            check_for_closed(merge, item, side);
}

Change *clash_within(Merge *merge, Change *change, Node *node, Reason reason)
{
    check_for_closed(merge, node, other_side(change->side));
    size_t index = NO_OFFSET;
    Change *first = NULL;
    for (Change *rival;
         (rival = next_within(&merge->histories, node, other_side(change->side), &index));) {
        clash_add(merge, change, rival, reason, node);
        first = first ? first : rival;
    }
    return first;
}

void clash_all_within(Merge *merge, Node *node, Reason reason)
{
    Change *local = next_within(&merge->histories, node, SIDE_LOCAL, &(size_t){NO_OFFSET});
    Change *remote = local ? clash_within(merge, local, node, reason) : NULL;
    if (remote)
        (void)clash_within(merge, remote, node, reason);
}
