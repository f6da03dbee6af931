/* Prevents a move from being lost, or undoing a deletion: one side takes a <step> to chapter 2, and
 * the other takes it to chapter 3 or deletes it.
 *
 * Two moves agree only if they arrive as twins. A deletion wins without a conflict where the move
 * was not about that node: it only got other tags around it, its list was sorted, or it is one word
 * of a moved passage. The shortcut: those cases are told by the shape of the change, as nobody
 * records what a move was for. */
#include "merge/reconcile/rival_moves.h"

#include "merge/reconcile/order.h"
#include "merge/reconcile/twins.h"

/* Whether the other side unwrapped the element, or it comes first in a new one that holds only what
 * that side deleted. The wrapper was meant for those nodes, and not for what has their place. */
static bool empties_wrapper(const Histories *histories, const Node *node, Side side)
{
    const Node *moved = partner_of(histories, node, side);
    if (node->kind != NODE_ELEMENT || partner_of(histories, node_parent(moved), side))
        return false;
    if (holds_match(histories, node, other_side(side)))
        return true;
    if (node_index(moved))
        return false;
    EACH (item, moved->list) {
        const Node *base = partner_of(histories, item, side);
        const Change *fate = place_of(histories, base, other_side(side));
        if (!fate || fate->kind != CHANGE_DELETE || holds_match(histories, base, other_side(side)))
            return false;
    }
    return true;
}

/* Whether a word went along with others, of which the other side has kept one. Deleting it is then
 * an edit of that passage. */
static bool is_in_kept_passage(const Histories *histories, const Node *word, Side side)
{
    const Change *move = place_of(histories, word, side);
    for (size_t i = 0; node_is_wordlike(word) && i < move->count; i++)
        if (partner_of(histories, move->first + i, other_side(side)))
            return true;
    return false;
}

/* For a node that `side` moved and the other deleted or unwrapped, whether that is a clash. */
static bool deletion_meets_move(const Histories *histories, const Node *node, Side side)
{
    if (is_rebracketed(histories, node, side))
        return empties_wrapper(histories, node, side);
    if (holds_match(histories, node, other_side(side)))
        return true;
    return !order_is_mere_reordering(histories, node, side) &&
           !is_in_kept_passage(histories, node, side);
}

static void check_move(Merge *merge, Node *node, Side side)
{
    const Histories *histories = &merge->histories;
    Change *move = place_of(histories, node, side),
           *rival = place_of(histories, node, other_side(side));
    if (!rival || node->kind == NODE_ATTRIBUTE)
        return;
    if (rival->kind == CHANGE_LEAVE) {
        if (side == SIDE_LOCAL &&
            !twins_arrives_with_twin(histories, partner_of(histories, node, side), side))
            clash_add(merge, move, rival, REASON_TWO_MOVES, node);
    } else if (deletion_meets_move(histories, node, side)) {
        clash_add(merge, move, rival, REASON_DELETED, node);
    }
}

void rival_moves_compare(Merge *merge, Node *node)
{
    EACH_SIDE (side)
        if (is_moved(&merge->histories, node, side))
            check_move(merge, node, side);
}
