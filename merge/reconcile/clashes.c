/* The rules by which a change of one side meets a change of the other. */
#include "merge/diff/likeness.h"
#include "merge/reconcile/splice.h"
#include "merge/reconcile/state.h"

void add_clash(Merge *merge, Change *a, Change *b, Reason reason, Node *node)
{
    if (!a || !b)
        return;
    Clash clash = {a->whole, b->whole, reason, node, 0};
    if (reason != REASON_DELETED && a->side == SIDE_REMOTE && b->side == SIDE_LOCAL)
        clash = (Clash){b->whole, a->whole, reason, node, 0};
    const Clash *last = merge->clashes.count ? &ARRAY_LAST(&merge->clashes) : NULL;
    if (!last || last->a != clash.a || last->b != clash.b || last->reason != reason)
        merge->histories.failed |= !ARRAY_PUSH(&merge->clashes, clash);
}

/* The characters that an edit is about. */
static Slice edited_text(const Node *node)
{
    if (node->kind == NODE_ATTRIBUTE)
        return attribute_value(node);
    return node_is_leaf(node) ? node_text(node) : node_name(node);
}

static bool can_splice(Merge *merge, const Node *node, SpliceMode mode)
{
    Buffer scratch = {0};
    const bool can =
        node->kind != NODE_BYTES &&
        splice_edits(edited_text(node),
                     edited_text(partner_of(&merge->histories, node, SIDE_REMOTE)),
                     edited_text(partner_of(&merge->histories, node, SIDE_LOCAL)), mode, &scratch);
    merge->histories.failed |= scratch.failed;
    buffer_free(&scratch);
    return can;
}

static void compare_edits(Merge *merge, Node *node)
{
    Change *local = history_at(&merge->histories, node)->edit[SIDE_LOCAL],
           *remote = history_at(&merge->histories, node)->edit[SIDE_REMOTE];
    if (!local || !remote || local->is_layout || remote->is_layout)
        return;
    const Node *mine = partner_of(&merge->histories, node, SIDE_LOCAL),
               *theirs = partner_of(&merge->histories, node, SIDE_REMOTE);
    if (node_is_leaf(node) ? node_meaning(mine) == node_meaning(theirs)
                           : slice_equal(node_name(mine), node_name(theirs))) {
        local->echo = remote;
        remote->echo = local;
    } else if (merge->unit != UNIT_CHAR || !can_splice(merge, node, SPLICE_STRICT)) {
        Reason reason = REASON_SAME_WORDS;
        if (node->kind != NODE_WORD)
            reason =
                can_splice(merge, node, SPLICE_LENIENT) ? REASON_SAME_VALUE : REASON_RIVAL_VALUES;
        add_clash(merge, local, remote, reason, node);
    }
}

/* Whether the other side took all of the part's nodes elsewhere, or they follow ones that it did.
 */
static bool escapes_deletion(const Histories *histories, const Change *part)
{
    const Side other = other_side(part->side);
    if (part->kind == CHANGE_INSERT) {
        const Runs *runs =
            &history_at(histories, part->owner)->runs[part->side][list_kind(part->first->list)];
        EACH (run, runs)
            if (span_holds(run->after, node_index(part->first)))
                return run->rides;
    }
    if (part->kind != CHANGE_DELETE && part->kind != CHANGE_LEAVE)
        return false;
    for (size_t i = 0; i < part->count; i++)
        if (!partner_of(histories, &part->first[i], other))
            return false;
    return true;
}

static void check_against_deletions(Merge *merge, Change *part)
{
    const Side other = other_side(part->side);
    for (Node *node = part->owner; node && !is_moved(&merge->histories, node, other);
         node = node_parent(node)) {
        Change *deletion = place_of(&merge->histories, node, other);
        if (deletion) {
            if (!escapes_deletion(&merge->histories, part))
                add_clash(merge, part, deletion, REASON_DELETED, node);
            return;
        }
    }
}

/* Whether the node, or a new node around it, was brought by the other side too. */
static bool arrives_with_twin(const Histories *histories, const Node *node, Side side)
{
    do {
        if (history_at(histories, node) && history_at(histories, node)->twin)
            return true;
        node = node_parent(node);
    } while (!partner_of(histories, node, side));
    return false;
}

static bool is_echoed_at(const Histories *histories, const Change *part, const Node *item)
{
    const Side other = other_side(part->side);
    if (part->kind == CHANGE_INSERT || part->kind == CHANGE_ARRIVE)
        return history_at(histories, item) &&
               change_is_live(place_of(histories, history_at(histories, item)->twin, other));
    const Change *rival = place_of(histories, item, other);
    return change_is_live(rival) && rival->kind == part->kind &&
           (part->kind == CHANGE_DELETE
                ? holds_match(histories, item, other) == holds_match(histories, item, part->side)
                : arrives_with_twin(histories, partner_of(histories, item, other), other));
}

bool is_echoed(const Histories *histories, const Change *whole)
{
    for (const Change *part = whole; part; part = part->next_part) {
        if (part->kind >= CHANGE_EDIT)
            return change_is_live(part->echo);
        for (size_t i = 0; i < part->count; i++)
            if (!is_echoed_at(histories, part, part->first + i))
                return false;
    }
    return true;
}

/* Whether the element comes first in a new one that holds only what the other side deleted. That
 * wrapper was meant for those nodes, and not for what has taken their place. */
static bool empties_wrapper(const Histories *histories, const Node *node, Side side)
{
    const Node *moved = partner_of(histories, node, side);
    if (node->kind != NODE_ELEMENT || node_index(moved) ||
        partner_of(histories, node_parent(moved), side))
        return false;
    EACH (item, moved->list) {
        const Node *base = partner_of(histories, item, side);
        const Change *fate = place_of(histories, base, other_side(side));
        if (!fate || fate->kind != CHANGE_DELETE || holds_match(histories, base, other_side(side)))
            return false;
    }
    return true;
}

static void check_move(Merge *merge, Node *node, Side side)
{
    const Side other = other_side(side);
    Change *move = place_of(&merge->histories, node, side),
           *rival = place_of(&merge->histories, node, other);
    if (!rival || node->kind == NODE_ATTRIBUTE)
        return;
    if (rival->kind == CHANGE_LEAVE) {
        if (side == SIDE_LOCAL &&
            !arrives_with_twin(&merge->histories, partner_of(&merge->histories, node, side), side))
            add_clash(merge, move, rival, REASON_TWO_MOVES, node);
    } else if (!is_rebracketed(&merge->histories, node, side) ||
               empties_wrapper(&merge->histories, node, side)) {
        add_clash(merge, move, rival, REASON_DELETED, node);
    }
}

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

static const Node *merged_parent(const Merge *merge, const Node *node)
{
    const Change *move = live_move(merge, node);
    if (!move)
        return node_parent(node);
    do
        node = node_parent(node->list->tree == &merge->trees[VERSION_BASE]
                               ? partner_of(&merge->histories, node, move->side)
                               : node);
    while (!partner_of(&merge->histories, node, move->side));
    return partner_of(&merge->histories, node, move->side);
}

/* If the node would lie inside itself, another move on that loop: the other side's if it has one.
 */
static Change *move_closing_cycle(const Merge *merge, const Node *node)
{
    Change *own = live_move(merge, node), *found = own;
    const Node *above = own && !node_is_leaf(node) ? merged_parent(merge, node) : NULL;
    for (size_t steps = 0; above && steps < (size_t)3 * MAX_DEPTH; steps++) {
        if (above == node)
            return found;
        Change *move = live_move(merge, above);
        if (move && move->side != own->side)
            found = move;
        above = merged_parent(merge, above);
    }
    return NULL;
}

void break_cycles(Merge *merge)
{
    for (bool again = true; again;) {
        again = false;
        EACH (node, &merge->histories.moved) {
            Change *move = move_closing_cycle(merge, *node);
            if (move) {
                move->whole->is_cancelled = true;
                again = true;
            }
        }
    }
}

static void compare_lists(Merge *merge, const Node *node)
{
    for (ListKind kind = 0; kind < LIST_COUNT; kind++) {
        compare_runs(merge, &history_at(&merge->histories, node)->runs[SIDE_LOCAL][kind],
                     &history_at(&merge->histories, node)->runs[SIDE_REMOTE][kind]);
        find_duplicate_keys(merge, node_list(node, kind));
    }
}

void find_clashes(Merge *merge)
{
    EACH_SIDE (side)
        EACH (node, &merge->matchings[side].changed)
            find_riders(merge, &history_at(&merge->histories, (*node))->runs[side][LIST_CONTENT]);
    EACH (node, &merge->matchings[SIDE_LOCAL].changed) {
        if (!partner_of(&merge->histories, (*node), SIDE_REMOTE) ||
            is_same(&merge->histories, *node, SIDE_REMOTE))
            continue;
        compare_edits(merge, *node);
        if (!node_is_leaf(*node))
            compare_lists(merge, *node);
    }
    EACH (part, &merge->histories.parts)
        if (!(*part)->is_layout)
            check_against_deletions(merge, *part);
    EACH (node, &merge->histories.moved) {
        EACH_SIDE (side)
            if (is_moved(&merge->histories, *node, side))
                check_move(merge, *node, side);
        Change *rival = move_closing_cycle(merge, *node);
        if (rival && rival->side != live_move(merge, *node)->side)
            add_clash(merge, live_move(merge, *node), rival, REASON_CYCLE, *node);
    }
    if (merge->format == FORMAT_XML)
        find_duplicate_ids(merge);
}
