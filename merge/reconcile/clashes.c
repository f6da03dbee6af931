#include "merge/reconcile/clashes.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/duplicates.h"
#include "merge/reconcile/guesses.h"
#include "merge/reconcile/links.h"
#include "merge/reconcile/listings.h"
#include "merge/reconcile/lists.h"
#include "merge/reconcile/order.h"
#include "merge/reconcile/runs.h"
#include "merge/reconcile/shapes.h"
#include "merge/reconcile/singles.h"
#include "merge/reconcile/splice.h"
#include "merge/reconcile/splits.h"

enum { MOST_SIBLINGS_TRIED = 64 };

void clash_add(Merge *merge, Change *a, Change *b, Reason reason, Node *node)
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

/* The index of the first whole that starts at or after `offset` in the base. */
static size_t first_whole_from(const Changes *wholes, size_t offset)
{
    size_t low = 0, high = wholes->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (wholes->items[middle]->before.start < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Steps `*index`, which is NO_OFFSET at first, through the side's own work inside the node. */
static Change *next_within(const Histories *histories, const Node *node, Side side, size_t *index)
{
    const Changes *wholes = &histories->wholes;
    for (*index = *index == NO_OFFSET ? first_whole_from(wholes, node->span.start) : *index + 1;
         *index < wholes->count && wholes->items[*index]->before.start <= node->span.end;
         ++*index) {
        Change *whole = wholes->items[*index];
        if (whole->side == side && node_within(whole->owner, node) &&
            clash_is_own_work(histories, whole))
            return whole;
    }
    return NULL;
}

/* Notes if the side has changes inside the node that are in no history. */
static void check_for_closed(Merge *merge, const Node *node, Side side)
{
    const Matching *matching = &merge->matchings[side];
    if (!matching->closed.count || merge->needs_all_changes)
        return;
    merge->needs_all_changes =
        is_closed(&merge->histories, node, side) && !matching_has(matching, node, MATCH_RELAID);
    if (history_at(&merge->histories, node) && history_at(&merge->histories, node)->is_dirty &&
        !node_is_leaf(node))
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

/* The characters that an edit is about. */
static Slice edited_text(const Node *node)
{
    if (node->kind == NODE_ATTRIBUTE)
        return likeness_attribute_value(node);
    return node_is_leaf(node) ? node_text(node) : node_name(node);
}

/* Whether both edits of the node can be made: to a list's items, or with `mode` to characters. */
static bool can_blend(Merge *merge, const Node *node, const Statement *list, SpliceMode mode)
{
    const Slice base = edited_text(node),
                remote = edited_text(partner_of(&merge->histories, node, SIDE_REMOTE)),
                local = edited_text(partner_of(&merge->histories, node, SIDE_LOCAL));
    Buffer scratch = {0};
    const bool can =
        list ? lists_merge(list, base, remote, local, &scratch)
             : node->kind != NODE_BYTES && splice_edits(base, remote, local, mode, &scratch);
    merge->histories.failed |= scratch.failed;
    buffer_free(&scratch);
    return can;
}

static Slice bare_word(const Node *word)
{
    const Slice text = node_text(word);
    return slice_cut(text, 0, text.size - splice_punctuation_ending(text));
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
        return;
    }
    const Statement *list = lists_rule_of(node);
    if ((list || merge->unit == UNIT_CHAR) && can_blend(merge, node, list, SPLICE_STRICT))
        return;
    Reason reason = REASON_SAME_WORDS;
    if (list || node->kind != NODE_WORD || slice_equal(bare_word(mine), bare_word(theirs)))
        reason = !list && can_blend(merge, node, NULL, SPLICE_LENIENT) ? REASON_SAME_VALUE
                                                                       : REASON_RIVAL_VALUES;
    clash_add(merge, local, remote, reason, node);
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

/* Whether a rename is one of several alike, of which the other side has kept one. Then it is about
 * the markup, and not about this node. */
static bool is_retagging(const Histories *histories, const Change *part)
{
    const Node *node = part->first;
    if (part->kind != CHANGE_EDIT || node->kind != NODE_ELEMENT)
        return false;
    const Slice name = node_name(partner_of(histories, node, part->side));
    for (size_t i = 0, seen = 0; i < node->list->count && seen < MOST_SIBLINGS_TRIED; i++) {
        const Node *sibling = &node->list->items[i],
                   *renamed = partner_of(histories, sibling, part->side);
        if (!renamed || !slice_equal(node_name(sibling), node_name(node)))
            continue;
        if (!slice_equal(node_name(renamed), name))
            return false;
        if (partner_of(histories, sibling, other_side(part->side)))
            return true;
        seen++;
    }
    return false;
}

static void check_against_deletions(Merge *merge, Change *part)
{
    const Side other = other_side(part->side);
    for (Node *node = part->owner; node && !is_moved(&merge->histories, node, other);
         node = node_parent(node)) {
        Change *deletion = place_of(&merge->histories, node, other);
        if (deletion) {
            if (!escapes_deletion(&merge->histories, part) &&
                !is_retagging(&merge->histories, part))
                clash_add(merge, part, deletion, REASON_DELETED, node);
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
        return history_at(histories, item) && !history_at(histories, item)->is_united &&
               change_is_live(place_of(histories, history_at(histories, item)->twin, other));
    const Change *rival = place_of(histories, item, other);
    return change_is_live(rival) && rival->kind == part->kind &&
           (part->kind == CHANGE_DELETE
                ? holds_match(histories, item, other) == holds_match(histories, item, part->side)
                : arrives_with_twin(histories, partner_of(histories, item, other), other));
}

bool clash_is_made_by_both(const Histories *histories, const Change *whole)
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

bool clash_is_own_work(const Histories *histories, const Change *part)
{
    return !part->is_layout && !clash_is_made_by_both(histories, part->whole);
}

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
            clash_add(merge, move, rival, REASON_TWO_MOVES, node);
    } else if (is_rebracketed(&merge->histories, node, side)
                   ? empties_wrapper(&merge->histories, node, side)
                   : holds_match(&merge->histories, node, other) ||
                         !(order_is_mere_reordering(&merge->histories, node, side) ||
                           is_in_kept_passage(&merge->histories, node, side))) {
        clash_add(merge, move, rival, REASON_DELETED, node);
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

void clashes_break_cycles(Merge *merge)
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

static void compare_lists(Merge *merge, Node *node)
{
    if (node->kind == NODE_ELEMENT)
        singles_find_rivals(merge, node_list(node, LIST_CONTENT));
    for (ListKind kind = 0; kind < LIST_COUNT; kind++) {
        runs_compare(merge, &history_at(&merge->histories, node)->runs[SIDE_LOCAL][kind],
                     &history_at(&merge->histories, node)->runs[SIDE_REMOTE][kind]);
        duplicates_find_keys(merge, node_list(node, kind));
    }
}

static bool is_changed_by_both(const Histories *histories, const Node *changed_locally)
{
    return partner_of(histories, changed_locally, SIDE_REMOTE) &&
           !is_same(histories, changed_locally, SIDE_REMOTE);
}

/* These rules need to know first which changes both sides have made. */
static void find_clashes_of_sense(Merge *merge)
{
    guesses_find_clashes(merge);
    EACH (node, &merge->matchings[SIDE_LOCAL].changed) {
        if (node_is_leaf(*node) || !is_changed_by_both(&merge->histories, *node))
            continue;
        order_compare(merge, *node);
        shapes_compare(merge, *node);
        listings_compare_indentation(merge, *node);
    }
    splits_find_clashes(merge);
    if (merge->format == FORMAT_XML) {
        duplicates_find_ids(merge);
        links_find_clashes(merge);
    }
}

void clashes_find(Merge *merge)
{
    EACH_SIDE (side)
        EACH (node, &merge->matchings[side].changed)
            runs_find_followers(merge,
                                &history_at(&merge->histories, (*node))->runs[side][LIST_CONTENT]);
    EACH (node, &merge->matchings[SIDE_LOCAL].changed) {
        if (!is_changed_by_both(&merge->histories, *node))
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
            clash_add(merge, live_move(merge, *node), rival, REASON_CYCLE, *node);
    }
    if (merge->format <= FORMAT_TEXT && !merge->request.is_mechanical && !merge->histories.failed)
        find_clashes_of_sense(merge);
}
