/* Prevents an order that neither side wanted. Of A B C, one side makes B A C and the other A C B:
 * no list has B before A and C before B, and keeps A before C.
 *
 * The result must have two siblings as both sides have them, or as the side that turned them round
 * has. The list is planned as it would be written, and checked against that. A new item also needs
 * a place that its author would know. The shortcut: only that one planned order is tried, and if it
 * fails, all moves within the list are one conflict. */
#include "merge/reconcile/order.h"

#include "merge/reconcile/plan.h"
#include "merge/reconcile/twins.h"
#include "merge/reconcile/versions.h"

#include <limits.h>

/* With more pairs than this to compare, two reorderings are taken to disagree. */
enum { MOST_PAIRS = 20000000 };
/* So many moves in one list are a sorting, and none of them is about its node. */
enum { FEWEST_SORTED = 3 };

/* The first or last node in `items` that only had its brackets changed, as the base has it. */
static const Node *edge_of_kept(const Histories *histories, const List *list, Span range, Side side,
                                Direction way)
{
    for (size_t step = 0; step < span_size(range); step++) {
        const Node *item =
            &list->items[way == FORWARDS ? range.start + step : range.end - 1 - step];
        const Node *found = partner_of(histories, item, side);
        if (!found && holds_match(histories, item, side)) {
            const List *inside = node_list(item, LIST_CONTENT);
            found = edge_of_kept(histories, inside, (Span){0, inside->count}, side, way);
        }
        if (found && is_rebracketed(histories, found, side))
            return found;
    }
    return NULL;
}

/* Negative if the run goes on with what stood before its gap, positive if it leads into what
 * follows. */
static int leaning_of(const Histories *histories, const Run *run)
{
    const Node *first = edge_of_kept(histories, run->own, run->after, run->side, FORWARDS),
               *last = edge_of_kept(histories, run->own, run->after, run->side, BACKWARDS);
    if (!first || !last)
        return 0;
    const bool takes_from_after = last->span.start >= list_gap(run->base, run->before.end).end;
    const bool takes_from_before = first->span.end <= list_gap(run->base, run->before.start).start;
    return takes_from_after - takes_from_before;
}

static bool declares_xml(const Run *run)
{
    const Node *first = span_size(run->after) ? &run->own->items[run->after.start] : NULL;
    return first && first->kind == NODE_INSTRUCTION && slice_is(node_name(first), "xml");
}

void order_runs(const Histories *histories, Run *local, Run *remote)
{
    if (local->position != remote->position)
        return;
    const int mine = declares_xml(local) ? INT_MIN : leaning_of(histories, local),
              theirs = declares_xml(remote) ? INT_MIN : leaning_of(histories, remote);
    local->goes_first = mine < theirs;
    remote->goes_first = theirs < mine;
}

/* A base item's index in the side's list; NO_OFFSET if it is no longer there. */
static size_t rank_in(const Histories *histories, const Node *item, Side side)
{
    const Node *own = partner_of(histories, item, side);
    return own && node_parent(own) == partner_of(histories, node_parent(item), side)
               ? node_index(own)
               : NO_OFFSET;
}

static bool is_reordered(const Histories *histories, const Node *item, Side side)
{
    return is_moved(histories, item, side) && rank_in(histories, item, side) != NO_OFFSET;
}

static bool is_guessed_move(const Histories *histories, const Node *item, Side side)
{
    return is_reordered(histories, item, side) &&
           matching_has(histories->matchings[side], item, MATCH_INFERRED);
}

/* Appends the side's moves within the list. False if memory runs out. */
static bool list_reordered(const Histories *histories, const Node *owner, Side side, Nodes *moved)
{
    EACH (run, &history_at(histories, owner)->runs[side][LIST_CONTENT])
        for (size_t i = run->before.start; i < run->before.end; i++)
            if (is_reordered(histories, &run->base->items[i], side) &&
                !ARRAY_PUSH(moved, &run->base->items[i]))
                return false;
    return true;
}

static bool is_sorted(const Histories *histories, const Node *owner, Side side)
{
    size_t count = 0;
    EACH (run, &history_at(histories, owner)->runs[side][LIST_CONTENT])
        for (size_t i = run->before.start; i < run->before.end; i++)
            if (is_reordered(histories, &run->base->items[i], side) && ++count == FEWEST_SORTED)
                return true;
    return false;
}

/* Whether it changed places with one neighbour, which could as well be the one that moved. */
static bool is_swapped(const Histories *histories, const Node *item, Side side)
{
    const size_t index = node_index(item), rank = rank_in(histories, item, side);
    enum { REACH = 2 }; /* far enough to see that it passed a second one */
    const size_t end = min_size(index + REACH + 1, item->list->count);
    size_t passed = 0;
    for (size_t i = index - min_size(index, REACH); i < end; i++) {
        const size_t other = rank_in(histories, &item->list->items[i], side);
        passed += i != index && other != NO_OFFSET && (i < index) != (other < rank);
    }
    return passed == 1;
}

bool order_is_mere_reordering(const Histories *histories, const Node *base, Side side)
{
    if (!is_guessed_move(histories, base, side) || node_rule(node_parent(base), TERM_ORDERED))
        return false;
    return !node_is_wordlike(base) &&
           (is_sorted(histories, node_parent(base), side) || is_swapped(histories, base, side));
}

/* For each base item that both sides kept in the list, its index in each version's. */
typedef struct {
    size_t in[SIDE_COUNT], merged;
} Ranks;

static bool rank_items(const Merge *merge, Node *owner, Ranks *ranks)
{
    const Histories *histories = &merge->histories;
    const List *list = node_list(owner, LIST_CONTENT);
    const Planned container = {versions_of_base(histories, owner), VERSION_BASE};
    Plan plan = {0};
    const bool ok = plan_list(histories, &container, LIST_CONTENT, merge->first, &plan);
    for (size_t i = 0; i < list->count; i++)
        ranks[i].merged = NO_OFFSET;
    for (size_t i = 0; i < plan.count; i++) {
        const Node *item = plan.items[i].nodes.in[VERSION_BASE];
        if (!item || item->list != list)
            continue;
        const Ranks found = {
            {rank_in(histories, item, SIDE_LOCAL), rank_in(histories, item, SIDE_REMOTE)}, i};
        if (found.in[SIDE_LOCAL] != NO_OFFSET && found.in[SIDE_REMOTE] != NO_OFFSET)
            ranks[node_index(item)] = found;
    }
    ARRAY_FREE(&plan);
    return ok;
}

/* Whether the result has the item where both sides want it, relative to each of the others. */
static bool suits_both(const Ranks *ranks, size_t count, size_t index)
{
    const Ranks *item = &ranks[index];
    for (size_t i = 0; i < count && item->merged != NO_OFFSET; i++) {
        if (i == index || ranks[i].merged == NO_OFFSET)
            continue;
        const bool was_before = i < index;
        bool is_turned = false;
        EACH_SIDE (side)
            is_turned |= (ranks[i].in[side] < item->in[side]) != was_before;
        const bool belongs_before = is_turned ? !was_before : was_before;
        if ((ranks[i].merged < item->merged) != belongs_before)
            return false;
    }
    return true;
}

/* Only the moves of the side with fewer need a look: the other items are in the other's order. */
static bool orders_agree(Merge *merge, Node *owner, const Nodes *fewer)
{
    const Histories *histories = &merge->histories;
    const size_t count = node_list(owner, LIST_CONTENT)->count;
    Ranks *ranks = calloc(count, sizeof *ranks);
    const bool is_ranked = ranks && rank_items(merge, owner, ranks);
    merge->failed |= !is_ranked;
    bool agree = is_ranked;
    size_t compared = 0;
    EACH (item, fewer) {
        const size_t index = node_index(*item);
        const Change *move = place_of(histories, *item, SIDE_LOCAL);
        if (agree && !(move && twins_make_same_change(histories, move->compound)))
            agree = (compared += count) <= MOST_PAIRS && suits_both(ranks, count, index);
    }
    free(ranks);
    return agree;
}

static void compare_reorderings(Merge *merge, Node *owner, const Nodes moved[SIDE_COUNT])
{
    const Histories *histories = &merge->histories;
    const Side fewer =
        moved[SIDE_LOCAL].count < moved[SIDE_REMOTE].count ? SIDE_LOCAL : SIDE_REMOTE;
    if (!moved[fewer].count || orders_agree(merge, owner, &moved[fewer]))
        return;
    EACH_SIDE (side) {
        const Side other = other_side(side);
        EACH (item, &moved[side])
            clash_add(merge, place_of(histories, *item, side),
                      place_of(histories, moved[other].items[0], other), REASON_TWO_ORDERS, owner);
    }
}

/* Whether the other side's order has no gap that an insertion could be meant for: its neighbours
 * have changed places, or, among items that no key tells apart, have both gone their own ways. */
static bool has_lost_place(Merge *merge, const Run *run, bool is_ordered)
{
    const Histories *histories = &merge->histories;
    const Side other = other_side(run->side);
    const size_t at = run->before.start;
    const Node *before = at ? &run->base->items[at - 1] : NULL,
               *after = at < run->base->count ? &run->base->items[at] : NULL;
    if (is_ordered) {
        const size_t from = before ? rank_in(histories, before, other) + 1 : 0;
        const List *theirs =
            node_list(partner_of(histories, run->base->owner, other), LIST_CONTENT);
        return from != (after ? rank_in(histories, after, other) : theirs->count);
    }
    if (!before || !after ||
        key_of(&merge->keys, run->base, &run->own->items[run->after.start]).is_strong)
        return false;
    const bool are_moved[] = {is_guessed_move(histories, before, other),
                              is_guessed_move(histories, after, other)};
    return (are_moved[0] && are_moved[1]) ||
           ((are_moved[0] || are_moved[1]) && rank_in(histories, after, other) != NO_OFFSET &&
            rank_in(histories, after, other) + 1 == rank_in(histories, before, other));
}

static void check_insertions(Merge *merge, Node *owner, Side side, const Nodes *moved_by_other)
{
    const Histories *histories = &merge->histories;
    const Side other = other_side(side);
    const bool is_ordered = node_rule(owner, TERM_ORDERED);
    bool is_first = true;
    EACH (run, &history_at(histories, owner)->runs[side][LIST_CONTENT]) {
        Change *insertion = run_first_change(histories, run);
        if (span_size(run->before) || run->follows_move || !insertion ||
            insertion->kind != CHANGE_INSERT || !has_lost_place(merge, run, is_ordered) ||
            !twins_is_own_work(histories, insertion))
            continue;
        /* The first insertion ties all the moves into one conflict, which the others join. */
        for (size_t i = 0; i < (is_first ? moved_by_other->count : 1); i++)
            clash_add(merge, insertion, place_of(histories, moved_by_other->items[i], other),
                      REASON_ORDER, owner);
        is_first = false;
    }
}

void order_compare(Merge *merge, Node *owner)
{
    Nodes moved[SIDE_COUNT] = {{0}, {0}};
    EACH_SIDE (side)
        merge->failed |= !list_reordered(&merge->histories, owner, side, &moved[side]);
    compare_reorderings(merge, owner, moved);
    EACH_SIDE (side)
        if (moved[other_side(side)].count)
            check_insertions(merge, owner, side, &moved[other_side(side)]);
    EACH_SIDE (side)
        ARRAY_FREE(&moved[side]);
}
