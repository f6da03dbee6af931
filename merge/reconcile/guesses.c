/* Prevents a change from landing on the wrong node. One side turns Ann's record into Bob's with
 * another tool, and the other gives Ann a phone number. If the matcher only guessed that the two
 * records are one, Bob must not get the number unseen.
 *
 * A doubtful pair (merge/diff/doubts.h) costs nothing until the other side changes that node, or
 * inserts where only doubtful neighbours give the place. That change then clashes with what the
 * guessing side did there. The shortcut: no other pairing is tried, so it is a conflict even where
 * every pairing would give one result. */
#include "merge/reconcile/guesses.h"

#include "merge/reconcile/twins.h"

static Node *outermost_doubt(const Histories *histories, Node *node, Side side)
{
    Node *found = NULL;
    for (; node; node = node_parent(node))
        if (matching_has(histories->matchings[side], node, MATCH_DOUBTFUL))
            found = node;
    return found;
}

/* What casts doubt on a node that is as it was: its move, or what came or went beside it. */
static Change *cause_of_doubt(const Histories *histories, const Node *node, Side side)
{
    const NodeHistory *around = history_at(histories, node_parent(node));
    const Run *nearest = NULL;
    size_t least = NO_OFFSET;
    if (place_of(histories, node, side) || !around)
        return place_of(histories, node, side);
    EACH (run, &around->runs[side][LIST_CONTENT]) {
        const size_t index = node_index(node);
        const size_t distance =
            index < run->before.start ? run->before.start - index - 1 : index - run->before.end;
        if (distance < least) {
            least = distance;
            nearest = run;
        }
    }
    return nearest ? run_first_change(histories, nearest) : NULL;
}

/* `node` is in doubt on the other side. Returns one of the changes that `change` clashes with for
 * that, if any. */
static Change *clash_with_guess(Merge *merge, Change *change, Node *node)
{
    const Side guesser = other_side(change->side);
    if (!is_same(&merge->histories, node, guesser))
        return clash_within(merge, change, node, REASON_DOUBT);
    Change *cause = cause_of_doubt(&merge->histories, node, guesser);
    if (!cause || !twins_is_own_work(&merge->histories, cause))
        return NULL;
    clash_add(merge, change, cause, REASON_DOUBT, node);
    return cause;
}

/* An insertion belongs to the unchanged items before it, if they are in doubt and it is too short
 * to be a record of its own. Returns the last of them. */
static Node *doubt_before(const Histories *histories, const Change *part)
{
    const Side guesser = other_side(part->side);
    if (part->kind != CHANGE_INSERT || list_kind(part->first->list) != LIST_CONTENT)
        return NULL;
    const List *list = node_list(part->owner, LIST_CONTENT);
    const size_t next = list_index_after(list, part->before.start);
    for (size_t i = 1; i <= part->count; i++)
        if (i > next || !is_same(histories, &list->items[next - i], guesser) ||
            !matching_has(histories->matchings[guesser], &list->items[next - i], MATCH_DOUBTFUL) ||
            slice_equal(node_text(&list->items[next - i]), node_text(part->first)))
            return NULL;
    return &list->items[next - 1];
}

/* A new block has no sure place if all that stands beside it was rewritten, and is known only by
 * its place. Returns one of those neighbours. */
static Node *doubt_around(const Histories *histories, const Change *part)
{
    const Side guesser = other_side(part->side);
    if (part->kind != CHANGE_INSERT || !node_is_block(part->first) ||
        !histories->matchings[guesser]->is_rewrite)
        return NULL;
    const List *list = node_list(part->owner, LIST_CONTENT);
    const size_t next = list_index_after(list, part->before.start);
    Node *found = NULL;
    for (size_t i = next - (next > 0); i <= next && i < list->count; i++) {
        if (!matching_has(histories->matchings[guesser], &list->items[i], MATCH_DOUBTFUL))
            return NULL;
        found = found ? found : &list->items[i];
    }
    return found;
}

void guesses_find_clashes(Merge *merge)
{
    const Histories *histories = &merge->histories;
    Node *latest[SIDE_COUNT] = {NULL, NULL};
    Change *rival[SIDE_COUNT] = {NULL, NULL};
    EACH (compound, &histories->compounds) {
        const Side side = (*compound)->side;
        for (Change *part = *compound; part; part = part->next_part) {
            Node *node = outermost_doubt(histories, part->owner, other_side(side));
            node = node ? node : doubt_before(histories, part);
            node = node ? node : doubt_around(histories, part);
            if (!node || part->is_layout || !twins_is_own_work(histories, part))
                continue;
            if (node == latest[side])
                clash_add(merge, part, rival[side], REASON_DOUBT, node);
            else
                rival[side] = clash_with_guess(merge, part, node);
            latest[side] = node;
        }
    }
}
