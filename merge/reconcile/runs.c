#include "merge/reconcile/runs.h"

#include "merge/diff/likeness.h"
#include "merge/diff/sequence.h"
#include "merge/reconcile/clashes.h"
#include "merge/reconcile/order.h"
#include "merge/reconcile/singles.h"
#include "merge/reconcile/unions.h"

enum {
    SHORTEST_SHARED_PHRASE = 4,
    LIGHTEST_TWIN = 4,
    MOST_PAIRS_COMPARED = 4096,
    MOST_REWRITES_TRIED = 16
};

static const float NEAR_COPY = 0.75F, REWRITTEN = 0.3F;

Change *run_first_change(const Histories *histories, const Run *run)
{
    return span_size(run->after)
               ? place_of(histories, &run->own->items[run->after.start], run->side)
               : place_of(histories, &run->base->items[run->before.start], run->side);
}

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
    const Node *old = node_parent(item), *new = node_parent(partner_of(histories, item, side));
    return !partner_of(histories, old, side) ||
           (old->kind == new->kind &&slice_equal(node_name(old), node_name(new)) &&
            !node_within(new, partner_of(histories, old, side)));
}

static void find_ride(Merge *merge, Run *run)
{
    const Side other = other_side(run->side);
    const size_t at = run->before.start, count = run->base->count;
    Node *carrier = NULL;
    Ride ride = RIDES_BEFORE;
    if (span_size(run->before)) {
        Node *first = &run->base->items[at];
        if (moved_together(&merge->histories, run->base, run->before, other) &&
            !partner_of(&merge->histories, first, run->side) &&
            (run->has_words || is_rebracketed(&merge->histories, first, other)))
            carrier = first;
    } else if (at == 0) {
        carrier = count && carries_edge(&merge->histories, run->base->items, other)
                      ? run->base->items
                      : NULL;
    } else if (at == count
                   ? carries_edge(&merge->histories, &run->base->items[at - 1], other)
                   : moved_together(&merge->histories, run->base, (Span){at - 1, at + 1}, other)) {
        carrier = &run->base->items[at - 1];
        ride = RIDES_AFTER;
    }
    if (carrier && !history_of(&merge->histories, carrier)->riders[ride]) {
        history_of(&merge->histories, carrier)->riders[ride] = run;
        run->rides = true;
    }
}

void runs_find_followers(Merge *merge, const Runs *runs)
{
    EACH (run, runs)
        if (span_size(run->after) && !run->brings_moved)
            find_ride(merge, run);
}

void runs_make_twins(Merge *merge, Node *local, Node *remote, Side shadowed)
{
    history_of(&merge->histories, local)->twin = remote;
    history_of(&merge->histories, remote)->twin = local;
    history_of(&merge->histories, shadowed == SIDE_LOCAL ? local : remote)->is_shadowed = true;
}

Side runs_twin_to_hide(Change *const changes[SIDE_COUNT], const Node *local, const Node *remote)
{
    int order =
        compare_sizes(changes[SIDE_LOCAL]->before.start, changes[SIDE_REMOTE]->before.start);
    if (!order)
        order = slice_compare(node_text(remote), node_text(local));
    return order > 0 ? SIDE_LOCAL : SIDE_REMOTE;
}

bool runs_list_identities(const Histories *histories, const List *own, Span range, Side side,
                          Hashes *identities)
{
    for (size_t i = range.start; i < range.end; i++) {
        const Node *item = &own->items[i], *moved = partner_of(histories, item, side);
        if (!ARRAY_PUSH(identities, moved ? (uint64_t)(uintptr_t)moved : node_meaning(item)))
            return false;
    }
    return true;
}

/* Whether an element is too particular for two people to write it by chance. */
static bool is_particular(Merge *merge, const Run *run, const Node *item)
{
    Sketch sketch;
    node_sketch(item, &sketch);
    return partner_of(&merge->histories, item, run->side) ||
           key_of(&merge->keys, run->base, item).hash ||
           (item->kind != NODE_COMMENT && sketch.weight >= LIGHTEST_TWIN);
}

static bool is_one_phrase(const Offsets *matches, size_t shared)
{
    size_t first = 0;
    while (first < matches->count && matches->items[first] == NO_OFFSET)
        first++;
    for (size_t i = 0; i < shared; i++)
        if (matches->items[first + i] != matches->items[first] + i)
            return false;
    return shared >= SHORTEST_SHARED_PHRASE;
}

static void twin_items(Merge *merge, Run *local, Run *remote, Node *mine, Node *theirs)
{
    /* Which spelling is written must not depend on which side is called local. */
    const bool local_yields = slice_compare(node_text(mine), node_text(theirs)) < 0;
    runs_make_twins(merge, mine, theirs, local_yields ? SIDE_LOCAL : SIDE_REMOTE);
    local->position = remote->position = min_size(local->position, remote->position);
}

/* Pairs what both runs bring. Returns whether one run contains all of the other. */
static bool find_twins(Merge *merge, Run *local, Run *remote)
{
    Hashes a = {0}, b = {0};
    Offsets matches = {0};
    const bool ok =
        runs_list_identities(&merge->histories, local->own, local->after, SIDE_LOCAL, &a) &&
        runs_list_identities(&merge->histories, remote->own, remote->after, SIDE_REMOTE, &b) &&
        sequence_match(&a, &b, &matches);
    size_t shared = 0;
    for (size_t i = 0; ok && i < matches.count; i++)
        shared += matches.items[i] != NO_OFFSET;
    const bool are_equal = shared == a.count && shared == b.count;
    const bool is_text = local->has_words || remote->has_words;
    const bool is_same_range =
        local->before.start == remote->before.start && local->before.end == remote->before.end;
    const bool contains =
        ok && shared == min_size(a.count, b.count) &&
        (are_equal || !is_text || (is_same_range && is_one_phrase(&matches, shared)));
    for (size_t i = 0; ok && i < matches.count && (contains || !is_text); i++) {
        Node *mine = &local->own->items[local->after.start + i];
        if (matches.items[i] != NO_OFFSET &&
            !(history_at(&merge->histories, mine) && history_at(&merge->histories, mine)->twin) &&
            (contains || is_particular(merge, local, mine))) {
            Node *theirs = &remote->own->items[remote->after.start + matches.items[i]];
            if (history_at(&merge->histories, theirs) &&
                !history_at(&merge->histories, theirs)->twin)
                twin_items(merge, local, remote, mine, theirs);
        }
    }

    merge->histories.failed |= !ok;
    ARRAY_FREE(&a);
    ARRAY_FREE(&b);
    ARRAY_FREE(&matches);
    return contains;
}

static bool has_inserted_words(const Run *run)
{
    return run->has_words && span_size(run->after);
}

/* Whether a run's insertion stands in for an item that the other side took away as well. */
static bool replaces_any(const Histories *histories, const Run *run, Span overlap)
{
    for (size_t i = overlap.start; i < overlap.end && span_size(run->after); i++)
        if (!partner_of(histories, &run->base->items[i], run->side))
            return true;
    return false;
}

/* Whether words were inserted amid, or right beside, words that the other side rewrote. */
static bool lands_in(const Run *insertion, const Run *other, Format format)
{
    const size_t gap = insertion->before.start;
    if (span_size(insertion->before) || !span_size(other->before))
        return false;
    if (format == FORMAT_LINES || (gap > other->before.start && gap < other->before.end))
        return true;
    return has_inserted_words(insertion) && other->deletes && has_inserted_words(other) &&
           !other->brings_moved;
}

static void compare_text(Merge *merge, const Run *local, const Run *remote, Span overlap)
{
    const bool both_only_insert = !span_size(local->before) && !span_size(remote->before);
    const bool is_same_range =
        local->before.start == remote->before.start && local->before.end == remote->before.end;
    const bool lines_touch =
        merge->format == FORMAT_LINES &&
        (span_size(local->after) || span_size(remote->after) || !is_same_range);
    Node *node = span_size(overlap) ? &local->base->items[overlap.start] : local->base->owner;
    if (both_only_insert)
        clash_add(merge, run_first_change(&merge->histories, local),
                  run_first_change(&merge->histories, remote), REASON_SAME_GAP, node);
    else if (lines_touch || replaces_any(&merge->histories, local, overlap) ||
             replaces_any(&merge->histories, remote, overlap) ||
             lands_in(local, remote, merge->format) || lands_in(remote, local, merge->format))
        clash_add(merge, run_first_change(&merge->histories, local),
                  run_first_change(&merge->histories, remote), REASON_SAME_WORDS, node);
}

bool runs_is_own_insertion(const Histories *histories, const Node *item, Side side)
{
    return !partner_of(histories, item, side) && history_at(histories, item) &&
           !history_at(histories, item)->twin;
}

/* 0 for nodes whose keys prove them different. */
static float likeness_among(Merge *merge, const List *base, const Node *a, const Node *b)
{
    const bool are_keyed =
        key_of(&merge->keys, base, a).is_strong && key_of(&merge->keys, base, b).is_strong;
    return a->kind != b->kind || are_keyed ? 0 : node_likeness(a, b);
}

/* Where records differ in little but their key, so do two new ones. */
static bool is_usual_likeness(const List *siblings, const Node *item, const Node *rival,
                              float likeness)
{
    enum { MOST_TRIED = 8 };
    static const float MARGIN = 0.1F;
    size_t tried = 0;
    for (size_t i = 0; i < siblings->count && tried < MOST_TRIED; i++) {
        const Node *sibling = &siblings->items[i];
        if (sibling == item || sibling == rival ||
            !slice_equal(node_name(sibling), node_name(item)))
            continue;
        if (node_likeness(sibling, item) + MARGIN >= likeness)
            return true;
        tried++;
    }
    return false;
}

bool runs_are_near_copies(Merge *merge, const List *siblings, const Node *local, const Node *remote)
{
    if (!slice_equal(node_name(local), node_name(remote)))
        return false;
    const float likeness = likeness_among(merge, siblings, local, remote);
    return likeness >= NEAR_COPY && (key_of(&merge->keys, siblings, local).hash ==
                                         key_of(&merge->keys, siblings, remote).hash ||
                                     !is_usual_likeness(siblings, local, remote, likeness));
}

/* Whether the element is a list: it has children, and they may be many. */
static bool is_list(Merge *merge, Node *node)
{
    merge->histories.failed |= !node_open(node);
    const List *items = node->inner ? node_list(node, LIST_CONTENT) : NULL;
    return items && items->count && !items->has_words && singles_is_repeatable(items->items) &&
           !singles_is_repeatable(node);
}

/* The first node of the base that a new one holds. */
static const Node *first_held(const Histories *histories, const Node *node, Side side)
{
    EACH (item, node_list(node, LIST_CONTENT)) {
        if (partner_of(histories, item, side))
            return partner_of(histories, item, side);
        if (holds_match(histories, item, side))
            return first_held(histories, item, side);
    }
    return NULL;
}

/* Two new containers are one if they hold parts of one thing, or are lists in place of one node. */
static void unite_in_gap(Merge *merge, const Run *local, const Run *remote, bool both_deleted)
{
    const Histories *histories = &merge->histories;
    for (size_t i = 0; i < min_size(span_size(local->after), span_size(remote->after)); i++) {
        Node *mine = &local->own->items[local->after.start + i],
             *theirs = &remote->own->items[remote->after.start + i];
        if (!runs_is_own_insertion(histories, mine, SIDE_LOCAL) ||
            !runs_is_own_insertion(histories, theirs, SIDE_REMOTE))
            continue;
        const Node *const held[] = {
            holds_match(histories, mine, SIDE_LOCAL) ? first_held(histories, mine, SIDE_LOCAL)
                                                     : NULL,
            holds_match(histories, theirs, SIDE_REMOTE) ? first_held(histories, theirs, SIDE_REMOTE)
                                                        : NULL};
        if (held[0] && held[1] ? held[0]->list == held[1]->list
                               : both_deleted && is_list(merge, mine) && is_list(merge, theirs))
            (void)unions_unite(merge, mine, theirs);
    }
}

/* A node that both sides seem to delete may have been rewritten by one, past what a diff can tell.
 */
static void check_for_rewrite(Merge *merge, const Run *run, Node *deleted)
{
    for (size_t i = run->after.start;
         i < min_size(run->after.end, run->after.start + MOST_REWRITES_TRIED); i++) {
        const Node *item = &run->own->items[i];
        if (runs_is_own_insertion(&merge->histories, item, run->side) &&
            likeness_among(merge, run->base, deleted, item) >= REWRITTEN)
            clash_add(merge, place_of(&merge->histories, item, run->side),
                      place_of(&merge->histories, deleted, other_side(run->side)), REASON_DELETED,
                      deleted);
    }
}

static void compare_blocks(Merge *merge, const Run *local, const Run *remote, Span overlap)
{
    bool both_deleted = false;
    for (size_t i = overlap.start; i < overlap.end; i++) {
        Node *item = &local->base->items[i];
        if (partner_of(&merge->histories, item, SIDE_LOCAL) ||
            partner_of(&merge->histories, item, SIDE_REMOTE))
            continue;
        both_deleted = true;
        check_for_rewrite(merge, local, item);
        check_for_rewrite(merge, remote, item);
    }
    unite_in_gap(merge, local, remote, both_deleted);
    const bool compares_all =
        span_size(local->after) * span_size(remote->after) <= MOST_PAIRS_COMPARED;
    for (size_t i = 0; i < span_size(local->after); i++) {
        const Node *mine = &local->own->items[local->after.start + i];
        const Span others = compares_all ? (Span){0, span_size(remote->after)}
                                         : (Span){min_size(i, span_size(remote->after) - 1),
                                                  min_size(i + 1, span_size(remote->after))};
        for (size_t j = others.start;
             j < others.end && runs_is_own_insertion(&merge->histories, mine, SIDE_LOCAL); j++) {
            const Node *theirs = &remote->own->items[remote->after.start + j];
            if (runs_is_own_insertion(&merge->histories, theirs, SIDE_REMOTE) &&
                (both_deleted || runs_are_near_copies(merge, local->base, mine, theirs)))
                clash_add(merge, place_of(&merge->histories, mine, SIDE_LOCAL),
                          place_of(&merge->histories, theirs, SIDE_REMOTE),
                          both_deleted ? REASON_BOTH_REPLACED : REASON_NEAR_COPIES,
                          local->base->owner);
        }
    }
}

static bool brings_element(const Run *run)
{
    for (size_t i = run->after.start; i < run->after.end; i++)
        if (node_is_block(&run->own->items[i]))
            return true;
    return false;
}

static void compare_pair(Merge *merge, Run *local, Run *remote)
{
    if (local->rides || remote->rides)
        return;
    order_runs(&merge->histories, local, remote);
    const Span overlap = {max_size(local->before.start, remote->before.start),
                          min_size(local->before.end, remote->before.end)};
    const bool is_text = local->has_words || remote->has_words;
    /* Two neighbouring words, each replaced by the same text, are two changes. */
    const bool are_neighbours =
        is_text && !span_size(overlap) && (span_size(local->before) || span_size(remote->before));
    const bool contains = span_size(local->after) && span_size(remote->after) && !are_neighbours &&
                          find_twins(merge, local, remote);
    if (!is_text)
        compare_blocks(merge, local, remote, overlap);
    else if (!contains)
        compare_text(merge, local, remote, overlap);
    if (!is_text && !contains && node_rule(local->base->owner, TERM_ORDERED) &&
        brings_element(local) && brings_element(remote))
        clash_add(merge, run_first_change(&merge->histories, local),
                  run_first_change(&merge->histories, remote), REASON_ORDER, local->base->owner);
}

void runs_compare(Merge *merge, const Runs *local, const Runs *remote)
{
    size_t first = 0;
    EACH (mine, local) {
        while (first < remote->count && remote->items[first].before.end < mine->before.start)
            first++;
        for (size_t i = first;
             i < remote->count && remote->items[i].before.start <= mine->before.end; i++)
            compare_pair(merge, mine, &remote->items[i]);
    }
}
