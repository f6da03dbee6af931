/* A base list is walked gap by gap and item by item. At each position come the live items of the
 * runs that stand there, then the base's item unless it is deleted or has moved away. A moved node
 * is planned where its move arrives, with its followers on either side.
 *
 * The shortcut: two runs in one gap are not interleaved. One follows the other, and only twins tie
 * them together. */
#include "merge/reconcile/plan.h"

#include <assert.h>

typedef struct {
    const Histories *histories;
    Plan *plan;
    Side first;
    bool failed;
} Planner;

static void plan_items(Planner *planner, const List *own, Span range, Side side);

static bool is_hidden_by_twin(const Histories *histories, const Node *node, Side side)
{
    return history_at(histories, node) && history_at(histories, node)->is_hidden &&
           has_live_twin(histories, node, side);
}

/* Whether a side's move of a base node takes effect. */
static bool move_stands(const Histories *histories, const Node *base, Side side)
{
    if (!is_moved(histories, base, side) || !change_is_live(place_of(histories, base, side)))
        return false;
    const Node *node = partner_of(histories, base, side);
    do {
        if (is_hidden_by_twin(histories, node, side))
            return false;
        node = node_parent(node);
    } while (!partner_of(histories, node, side));
    return true;
}

/* The version that says where a base node goes. */
static Version destination(const Planner *planner, const Node *base)
{
    const Side second = other_side(planner->first);
    if (!history_at(planner->histories, base))
        return VERSION_BASE;
    if (move_stands(planner->histories, base, planner->first))
        return (Version)planner->first;
    return move_stands(planner->histories, base, second) ? (Version)second : VERSION_BASE;
}

static void plan_follower(Planner *planner, const Node *base, Edge edge)
{
    const NodeHistory *history = history_at(planner->histories, base);
    const Run *run = history ? history->followers[edge] : NULL;
    if (run)
        plan_items(planner, run->own, run->after, run->side);
}

static bool is_deleted(const Histories *histories, const Node *base)
{
    EACH_SIDE (side)
        if (!partner_of(histories, base, side) && change_is_live(place_of(histories, base, side)))
            return true;
    return false;
}

static void plan_base_node(Planner *planner, Node *base)
{
    plan_follower(planner, base, EDGE_BEFORE);
    if (!is_deleted(planner->histories, base))
        planner->failed |= !ARRAY_PUSH(
            planner->plan, (Planned){versions_of_base(planner->histories, base), VERSION_BASE});
    plan_follower(planner, base, EDGE_AFTER);
}

/* Whether a moved node lies in a new one that the other side has too, word for word. If that side
 * deleted the node, it typed it again. */
static bool is_in_equal_twin(const Histories *histories, const Node *item, Side side)
{
    for (const Node *node = node_parent(item); !partner_of(histories, node, side);
         node = node_parent(node)) {
        const NodeHistory *history = history_at(histories, node);
        if (history && history->twin)
            return !history->is_united && has_live_twin(histories, node, side);
    }
    return false;
}

static void plan_item(Planner *planner, Node *item, Side side)
{
    Node *base = partner_of(planner->histories, item, side);
    if (base && !(is_deleted(planner->histories, base) &&
                  is_in_equal_twin(planner->histories, item, side))) {
        if (destination(planner, base) == (Version)side)
            plan_base_node(planner, base);
        return;
    }
    /* Inside a new node, children have no change of their own. */
    const Change *change = place_of(planner->histories, item, side);
    if ((change && !change_is_live(change)) || is_hidden_by_twin(planner->histories, item, side))
        return;
    Planned planned = {.source = (Version)side};
    planned.nodes.in[side] = item;
    if (has_live_twin(planner->histories, item, side))
        planned.nodes.in[other_side(side)] = twin_of(planner->histories, item);
    planner->failed |= !ARRAY_PUSH(planner->plan, planned);
}

static void plan_items(Planner *planner, const List *own, Span range, Side side)
{
    for (size_t i = range.start; i < range.end; i++)
        plan_item(planner, &own->items[i], side);
}

/* Each run stays whole, except that what both have keeps its place in each. */
static void plan_two_runs(Planner *planner, const Run *first, const Run *second)
{
    Span rest = second->after;
    for (size_t i = first->after.start; i < first->after.end; i++) {
        Node *item = &first->own->items[i];
        const Node *twin = twin_of(planner->histories, item);
        if (twin && twin->list == second->own && span_holds(rest, node_index(twin))) {
            plan_items(planner, second->own, (Span){rest.start, node_index(twin) + 1},
                       second->side);
            rest.start = node_index(twin) + 1;
        }
        plan_item(planner, item, first->side);
    }
    plan_items(planner, second->own, rest, second->side);
}

static bool is_due(const Runs *rest, size_t position)
{
    return rest->count && rest->items->position <= position;
}

/* The next run of `rest` if it is due by `position`. Followers are planned with their nodes. */
static const Run *take_run(Runs *rest, size_t position)
{
    while (is_due(rest, position)) {
        const Run *run = rest->items;
        *rest = (Runs){rest->items + 1, rest->count - 1};
        if (!run->follows_move)
            return run;
    }
    return NULL;
}

static void plan_runs_at(Planner *planner, Runs rest[SIDE_COUNT], size_t position)
{
    for (;;) {
        const Run *first = take_run(&rest[planner->first], position);
        const Run *second = take_run(&rest[other_side(planner->first)], position);
        const Run *only = first ? first : second;
        if (!only)
            return;
        if (first && second && second->goes_first)
            plan_two_runs(planner, second, first);
        else if (first && second)
            plan_two_runs(planner, first, second);
        else
            plan_items(planner, only->own, only->after, only->side);
    }
}

Node *plan_united(const Histories *histories, const Planned *planned)
{
    const NodeHistory *history = history_at(histories, planned->nodes.in[planned->source]);
    return planned->source != VERSION_BASE && history && history->is_united
               ? planned->nodes.in[other_side((Side)planned->source)]
               : NULL;
}

bool plan_descends(const Histories *histories, const Planned *planned)
{
    const Node *node = planned->nodes.in[planned->source];
    if (planned->source != VERSION_BASE)
        return holds_match(histories, node, (Side)planned->source) ||
               plan_united(histories, planned);
    return is_dirty(histories, node);
}

static Run run_of_all_items(const Planned *container, Side side)
{
    const List *own = node_list(container->nodes.in[side], LIST_CONTENT);
    return (Run){.side = side, .own = own, .after = {0, own->count}};
}

bool plan_list(const Histories *histories, const Planned *container, ListKind kind, Side first,
               Plan *plan)
{
    Planner planner = {histories, plan, first, false};
    const Node *node = container->nodes.in[container->source];
    const List *list = node_list(node, kind);
    if (kind == LIST_CONTENT && plan_united(histories, container)) {
        const Run runs[] = {run_of_all_items(container, first),
                            run_of_all_items(container, other_side(first))};
        plan_two_runs(&planner, &runs[0], &runs[1]);
        return !planner.failed;
    }
    if (container->source != VERSION_BASE) {
        plan_items(&planner, list, (Span){0, list->count}, (Side)container->source);
        return !planner.failed;
    }
    Runs rest[SIDE_COUNT] = {history_at(histories, node)->runs[SIDE_LOCAL][kind],
                             history_at(histories, node)->runs[SIDE_REMOTE][kind]};
    for (size_t i = 0; i < list->count; i++) {
        if (is_due(&rest[SIDE_LOCAL], item_position(i)) ||
            is_due(&rest[SIDE_REMOTE], item_position(i))) {
            plan_runs_at(&planner, rest, gap_position(i));
            plan_runs_at(&planner, rest, item_position(i));
        }
        if (!history_at(histories, &list->items[i]))
            planner.failed |= !ARRAY_PUSH(
                plan, (Planned){versions_of_base(histories, &list->items[i]), VERSION_BASE});
        else if (destination(&planner, &list->items[i]) == VERSION_BASE)
            plan_base_node(&planner, &list->items[i]);
    }
    plan_runs_at(&planner, rest, gap_position(list->count));
    assert(!rest[SIDE_LOCAL].count && !rest[SIDE_REMOTE].count);
    return !planner.failed;
}
