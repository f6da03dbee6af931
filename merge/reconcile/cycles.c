/* Prevents two nodes from dropping out of the document: one side moves <a> into <b>, and the other
 * <b> into <a>.
 *
 * From each moved node the parents are followed as the result would have them. The shortcut: no
 * visited set is kept. A walk that runs into a loop of other nodes is cut off by its length, and
 * that loop is found from one of its own. */
#include "merge/reconcile/cycles.h"

/* Deeper than the base and the moves of both sides can nest. */
enum { LONGEST_CLIMB = VERSION_COUNT * MAX_DEPTH };

/* The live move that decides where a base node goes, if any. */
static Change *live_move(const Merge *merge, const Node *node)
{
    const Side order[] = {merge->first, other_side(merge->first)};
    for (size_t i = 0; i < COUNT_OF(order); i++)
        if (is_moved(&merge->histories, node, order[i]) &&
            change_is_live(place_of(&merge->histories, node, order[i])))
            return place_of(&merge->histories, node, order[i]);
    return NULL;
}

/* The nearest base node around this one in the result. */
static const Node *merged_parent(const Merge *merge, const Node *node)
{
    const Histories *histories = &merge->histories;
    const Change *move = live_move(merge, node);
    if (!move)
        return node_parent(node);
    const Node *above = node_parent(partner_of(histories, node, move->side));
    while (!partner_of(histories, above, move->side))
        above = node_parent(above);
    return partner_of(histories, above, move->side);
}

/* If the node would lie inside itself, another move on that loop: the other side's if it
 * has one. */
static Change *move_closing_cycle(const Merge *merge, const Node *node)
{
    Change *own = live_move(merge, node), *found = own;
    const Node *above = own && !node_is_leaf(node) ? merged_parent(merge, node) : NULL;
    for (size_t steps = 0; above && steps < LONGEST_CLIMB; steps++) {
        if (above == node)
            return found;
        Change *move = live_move(merge, above);
        if (move && move->side != own->side)
            found = move;
        above = merged_parent(merge, above);
    }
    return NULL;
}

void cycles_find_clash(Merge *merge, Node *node)
{
    Change *rival = move_closing_cycle(merge, node);
    if (rival && rival->side != live_move(merge, node)->side)
        clash_add(merge, live_move(merge, node), rival, REASON_CYCLE, node);
}

void cycles_break(Merge *merge)
{
    for (bool again = true; again;) {
        again = false;
        EACH (node, &merge->histories.moved) {
            Change *move = move_closing_cycle(merge, *node);
            if (move) {
                move->compound->is_cancelled = true;
                again = true;
            }
        }
    }
}
