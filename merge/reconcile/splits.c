/* Prevents text from changing its order, and an attribute from covering half of what it was meant
 * for: one side splits a <p> in two, and the other gives it lang="de".
 *
 * Splits, joins and wraps move the brackets and leave the text as it stands. So the text must keep
 * its order, and what the other side inserted must keep its place in it. One walk through the
 * planned result checks that. And what the other side said about all of an element must not reach
 * just half of it, or more than it. The shortcut: nothing is mended. The attribute is not copied to
 * both halves, nor the insertion put right; each is a clash. */
#include "merge/reconcile/splits.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/plan.h"
#include "merge/reconcile/twins.h"
#include "merge/reconcile/versions.h"

/* For each side, what the walk has passed that lies farthest on in the base. */
typedef struct {
    Change *insertion[SIDE_COUNT];
    Node *rebracketed[SIDE_COUNT];
    Node *text; /* of the base, whoever bracketed it */
} Passed;

static bool has_new_brackets(const Histories *histories, const Node *base, Side side)
{
    return is_moved(histories, base, side) && is_rebracketed(histories, base, side);
}

static void pass_insertion(Merge *merge, Passed *passed, Change *insertion)
{
    const Side side = insertion->side, other = other_side(side);
    const Node *ahead = passed->rebracketed[other];
    if (ahead && ahead->span.start > insertion->before.start &&
        insertion->compound->kind == CHANGE_INSERT && !place_of(&merge->histories, ahead, side))
        clash_add(merge, insertion, place_of(&merge->histories, ahead, other), REASON_ORDER,
                  insertion->owner);
    if (!passed->insertion[side] || insertion->before.start > passed->insertion[side]->before.start)
        passed->insertion[side] = insertion;
}

static void pass_rebracketed(Merge *merge, Passed *passed, Node *base, Side side)
{
    Change *ahead = passed->insertion[other_side(side)];
    if (ahead && ahead->before.start >= base->span.end)
        clash_add(merge, ahead, place_of(&merge->histories, base, side), REASON_ORDER,
                  ahead->owner);
    if (!passed->rebracketed[side] || base->span.start > passed->rebracketed[side]->span.start)
        passed->rebracketed[side] = base;
}

/* The side's change that took this node, or one around it, into other brackets. */
static Change *rebracketing_of(const Histories *histories, const Node *base, Side side)
{
    for (; base; base = node_parent(base))
        if (has_new_brackets(histories, base, side))
            return place_of(histories, base, side);
    return NULL;
}

/* Two sides' brackets can cross, so that the base's own text would change its order. */
static void pass_text(Merge *merge, Passed *passed, Node *base)
{
    const Histories *histories = &merge->histories;
    Change *culprits[SIDE_COUNT];
    if (!passed->text || base->span.start > passed->text->span.start) {
        passed->text = base;
        return;
    }
    EACH_SIDE (side) {
        const Node *early = partner_of(histories, passed->text, side),
                   *late = partner_of(histories, base, side);
        if (early && late && early->span.start < late->span.start)
            return;
        culprits[side] = rebracketing_of(histories, base, side);
        if (!culprits[side])
            culprits[side] = rebracketing_of(histories, passed->text, side);
        if (!culprits[side])
            culprits[side] = place_of(histories, passed->rebracketed[side], side);
    }
    clash_add(merge, culprits[SIDE_LOCAL], culprits[SIDE_REMOTE], REASON_ORDER, node_parent(base));
}

static void walk(Merge *merge, const Planned *container, size_t depth, Passed *passed, Plan *plan)
{
    const Histories *histories = &merge->histories;
    const size_t start = plan->count;
    merge->failed |= !plan_list(histories, container, LIST_CONTENT, merge->first, plan);
    for (size_t i = start, end = plan->count; i < end; i++) {
        const Planned next = plan->items[i];
        Node *node = next.nodes.in[next.source];
        bool has_moved = false;
        if (next.source != VERSION_BASE) {
            Change *change = place_of(histories, node, (Side)next.source);
            if (change && change->first == node && !plan_descends(histories, &next) &&
                !history_at(histories, node)->twin)
                pass_insertion(merge, passed, change);
        } else {
            EACH_SIDE (side)
                has_moved |=
                    is_moved(histories, node, side) && !is_rebracketed(histories, node, side);
            EACH_SIDE (side)
                if (!has_moved && has_new_brackets(histories, node, side))
                    pass_rebracketed(merge, passed, node, side);
            if (!has_moved && (node_is_leaf(node) || !plan_descends(histories, &next)))
                pass_text(merge, passed, node);
        }
        /* What has really moved has an order of its own. */
        if (!node_is_leaf(node) && plan_descends(histories, &next) && depth < MAX_DEPTH)
            walk(merge, &next, depth + 1, has_moved ? &(Passed){0} : passed, plan);
    }
    plan->count = start;
}

/* Such as the properties that lead a word processor's paragraph. */
static bool is_property_list(const Node *node)
{
    return node->kind == NODE_ELEMENT && !node->list->has_words && node->list->count > 1 &&
           !slice_equal(node_name(node), node_name(node + 1)) && !likeness_wording(node, 1);
}

/* Clashes the split or join with what the other side says about all of one part. */
static void check_half(Merge *merge, Change *split, Node *half)
{
    const Histories *histories = &merge->histories;
    const Side other = other_side(split->side);
    const Node *theirs = partner_of(histories, half, other);
    if (theirs && is_moved(histories, half, other) && !is_rebracketed(histories, half, other))
        clash_add(merge, split, place_of(histories, half, other), REASON_ORDER, half);
    if (!theirs || is_same(histories, half, other) || half->kind != NODE_ELEMENT)
        return;
    Change *rename = history_at(histories, half)->edit[other];
    if (rename && twins_is_own_work(histories, rename))
        clash_add(merge, split, rename, REASON_HALVED, half);
    const Node *const versions[] = {half, theirs};
    for (size_t i = 0; i < COUNT_OF(versions); i++) {
        EACH (attribute, node_list(versions[i], LIST_ATTRIBUTES)) {
            Change *change = place_of(histories, attribute, other);
            if (!change)
                change = edit_of(histories, attribute, other);
            if (change && twins_is_own_work(histories, change) &&
                !key_is_id_attribute(&merge->keys, node_name(half), node_name(attribute)))
                clash_add(merge, split, change, REASON_HALVED, half);
        }
        Node *first = node_list(versions[i], LIST_CONTENT)->items;
        if (!first || !is_property_list(first))
            continue;
        Change *change = place_of(histories, first, other);
        if (change && twins_is_own_work(histories, change))
            clash_add(merge, split, change, REASON_HALVED, half);
        else if (versions[i] == half)
            (void)clash_within(merge, split, first, REASON_HALVED);
    }
}

/* Whether a base node and a side's are of one kind and name, and yet not partners. */
static bool are_two_parts(const Histories *histories, const Node *old, const Node *now, Side side)
{
    return old->kind == now->kind && partner_of(histories, old, side) != now &&
           slice_equal(node_name(old), node_name(now));
}

/* Climbs from a node's old and new parents for as long as they are two parts of one thing. */
static void check_halves(Merge *merge, const Node *node, Side side)
{
    const Histories *histories = &merge->histories;
    Change *split = place_of(histories, node, side);
    Node *old = node_parent(node), *now = node_parent(partner_of(histories, node, side));
    if (!split || old->depth != now->depth || !twins_is_own_work(histories, split))
        return;
    for (; are_two_parts(histories, old, now, side);
         old = node_parent(old), now = node_parent(now)) {
        if (partner_of(histories, old, side))
            check_half(merge, split, old);
        if (partner_of(histories, now, side))
            check_half(merge, split, partner_of(histories, now, side));
    }
}

void splits_find_clashes(Merge *merge)
{
    const Histories *histories = &merge->histories;
    /* The nodes of one split come together, and the first stands for them all. */
    const List *last_from[SIDE_COUNT] = {NULL, NULL}, *last_to[SIDE_COUNT] = {NULL, NULL};
    EACH (node, &histories->moved) {
        EACH_SIDE (side) {
            if (!has_new_brackets(histories, *node, side))
                continue;
            const List *from = (*node)->list, *to = partner_of(histories, *node, side)->list;
            if (from != last_from[side] || to != last_to[side])
                check_halves(merge, *node, side);
            last_from[side] = from;
            last_to[side] = to;
        }
    }
    if (!last_from[SIDE_LOCAL] && !last_from[SIDE_REMOTE])
        return;
    const Planned root = {versions_of_base(histories, &merge->trees[VERSION_BASE].root),
                          VERSION_BASE};
    Plan plan = {0};
    walk(merge, &root, 0, &(Passed){0}, &plan);
    ARRAY_FREE(&plan);
}
