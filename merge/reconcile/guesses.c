#include "merge/reconcile/guesses.h"

#include "merge/reconcile/clashes.h"
#include "merge/reconcile/runs.h"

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

/* Returns one of the changes that the challenger now clashes with, if any. */
static Change *challenge(Merge *merge, Change *challenger, Node *node)
{
    const Side doubter = other_side(challenger->side);
    if (!is_same(&merge->histories, node, doubter))
        return clash_within(merge, challenger, node, REASON_DOUBT);
    Change *cause = cause_of_doubt(&merge->histories, node, doubter);
    if (!cause || !clash_is_own_work(&merge->histories, cause))
        return NULL;
    clash_add(merge, challenger, cause, REASON_DOUBT, node);
    return cause;
}

/* An insertion belongs to the unchanged items before it, if they are in doubt and it is too short
 * to be a record of its own. Returns the last of them. */
static Node *doubt_before(const Histories *histories, const Change *part)
{
    const Side doubter = other_side(part->side);
    if (part->kind != CHANGE_INSERT || list_kind(part->first->list) != LIST_CONTENT)
        return NULL;
    const List *list = node_list(part->owner, LIST_CONTENT);
    const size_t next = list_index_after(list, part->before.start);
    for (size_t i = 1; i <= part->count; i++)
        if (i > next || !is_same(histories, &list->items[next - i], doubter) ||
            !matching_has(histories->matchings[doubter], &list->items[next - i], MATCH_DOUBTFUL) ||
            slice_equal(node_text(&list->items[next - i]), node_text(part->first)))
            return NULL;
    return &list->items[next - 1];
}

/* A new block has no sure place if all that stands beside it was rewritten, and is known only by
 * its place. Returns one of those neighbours. */
static Node *doubt_around(const Histories *histories, const Change *part)
{
    const Side doubter = other_side(part->side);
    if (part->kind != CHANGE_INSERT || !node_is_block(part->first) ||
        !histories->matchings[doubter]->is_rewrite)
        return NULL;
    const List *list = node_list(part->owner, LIST_CONTENT);
    const size_t next = list_index_after(list, part->before.start);
    Node *found = NULL;
    for (size_t i = next - (next > 0); i <= next && i < list->count; i++) {
        if (!matching_has(histories->matchings[doubter], &list->items[i], MATCH_DOUBTFUL))
            return NULL;
        found = found ? found : &list->items[i];
    }
    return found;
}

void guesses_find_clashes(Merge *merge)
{
    const Histories *histories = &merge->histories;
    Node *latest[SIDE_COUNT] = {NULL, NULL};
    Change *defender[SIDE_COUNT] = {NULL, NULL};
    EACH (whole, &histories->wholes) {
        const Side side = (*whole)->side;
        for (Change *part = *whole; part; part = part->next_part) {
            Node *node = outermost_doubt(histories, part->owner, other_side(side));
            node = node ? node : doubt_before(histories, part);
            node = node ? node : doubt_around(histories, part);
            if (!node || part->is_layout || !clash_is_own_work(histories, part))
                continue;
            if (node == latest[side])
                clash_add(merge, part, defender[side], REASON_DOUBT, node);
            else
                defender[side] = challenge(merge, part, node);
            latest[side] = node;
        }
    }
}
