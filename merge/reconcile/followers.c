/* Prevents an insertion from being left behind: one side wraps "a b" in <em>, and the other writes
 * "a new b". The new word belongs inside the <em>.
 *
 * A run follows if the items that it replaces, or its two neighbours, were moved together. At an
 * end of a list it follows the one neighbour if a split, join or unwrap took that. The shortcut: a
 * node has one follower at each edge, and a run that itself brings moved nodes stays where
 * it is. */
#include "merge/reconcile/followers.h"

/* Whether `side` moved these base items and left them next to each other. */
static bool moved_together(const Histories *histories, const List *base, Span range, Side side)
{
    for (size_t i = range.start; i < range.end; i++) {
        const Node *item = &base->items[i];
        if (!is_moved(histories, item, side) ||
            (i > range.start &&
             partner_of(histories, item, side) != partner_of(histories, &item[-1], side) + 1))
            return false;
    }
    return true;
}

/* Whether the first or last item took the edge of its parent along, as in a split or an unwrap. */
static bool carries_edge(const Histories *histories, const Node *item, Side side)
{
    if (!is_moved(histories, item, side) || !is_rebracketed(histories, item, side))
        return false;
    const Node *old = node_parent(item), *now = node_parent(partner_of(histories, item, side));
    return !partner_of(histories, old, side) ||
           (old->kind == now->kind && slice_equal(node_name(old), node_name(now)) &&
            !node_within(now, partner_of(histories, old, side)));
}

/* The moved base item that the run goes along with, and at which edge of it; NULL if none. */
static Node *node_to_follow(const Histories *histories, const Run *run, Edge *edge)
{
    const Side other = other_side(run->side);
    const size_t at = run->before.start, count = run->base->count;
    Node *items = run->base->items;
    *edge = EDGE_BEFORE;
    if (span_size(run->before)) {
        const bool replaces_moved = moved_together(histories, run->base, run->before, other) &&
                                    !partner_of(histories, &items[at], run->side);
        return replaces_moved && (run->has_words || is_rebracketed(histories, &items[at], other))
                   ? &items[at]
                   : NULL;
    }
    if (at == 0)
        return count && carries_edge(histories, items, other) ? items : NULL;
    *edge = EDGE_AFTER;
    if (at == count)
        return carries_edge(histories, &items[at - 1], other) ? &items[at - 1] : NULL;
    return moved_together(histories, run->base, (Span){at - 1, at + 1}, other) ? &items[at - 1]
                                                                               : NULL;
}

void followers_find(Merge *merge, const Runs *runs)
{
    EACH (run, runs) {
        if (!span_size(run->after) || run->brings_moved)
            continue;
        Edge edge;
        const Node *followed = node_to_follow(&merge->histories, run, &edge);
        NodeHistory *history = followed ? history_of(&merge->histories, followed) : NULL;
        if (history && !history->followers[edge]) {
            history->followers[edge] = run;
            run->follows_move = true;
        }
    }
}
