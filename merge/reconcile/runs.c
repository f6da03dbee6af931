/* Prevents two changes at one place from being written one after the other unseen: "pot" replaced
 * by "a tub" and by "the bucket", or one new paragraph added twice in slightly different words.
 *
 * Both sides' runs are in the base's order, so one pass finds those that overlap or touch. What
 * both bring becomes twins. Of the rest, words clash if they share a gap or replace the same words.
 * Blocks in one gap are both kept, unless they are near copies, replace the same node, or stand
 * where order matters. The shortcut: runs that do not touch are never compared; duplicates.c and
 * singles.c look further. */
#include "merge/reconcile/runs.h"

#include "merge/diff/likeness.h"
#include "merge/diff/sequence.h"
#include "merge/reconcile/order.h"
#include "merge/reconcile/singles.h"
#include "merge/reconcile/twins.h"
#include "merge/reconcile/unions.h"

enum {
    /* So many equal words in a row, in two insertions, are one text and no coincidence. */
    SHORTEST_SHARED_PHRASE = 4,
    /* In words and tags. A smaller element, such as <br/>, may well be meant twice. */
    LIGHTEST_TWIN = 4,
    /* In longer runs, each block is compared with one of the other side's, and not with all. */
    MOST_PAIRS_COMPARED = 4096,
    /* Bounds the new nodes that each deleted one is compared with. */
    MOST_REWRITES_TRIED = 16
};

static bool replace_same_items(const Run *local, const Run *remote)
{
    return local->before.start == remote->before.start && local->before.end == remote->before.end;
}

/* Whether an element is too particular for two people to write it by chance. */
static bool is_particular(Merge *merge, const Run *run, const Node *item)
{
    Sketch sketch;
    sketch_of_node(item, &sketch);
    return partner_of(&merge->histories, item, run->side) ||
           key_of(&merge->keys, run->base, item).hash ||
           (item->kind != NODE_COMMENT && sketch.weight >= LIGHTEST_TWIN);
}

/* Whether the `shared` matches are consecutive on both sides, and enough of them. */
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
    twins_make(merge, mine, theirs, local_yields ? SIDE_LOCAL : SIDE_REMOTE);
    local->position = remote->position = min_size(local->position, remote->position);
}

/* Pairs what both runs bring. Returns whether one run contains all of the other. */
static bool find_twins(Merge *merge, Run *local, Run *remote)
{
    Hashes a = {0}, b = {0};
    Offsets matches = {0};
    const bool ok =
        twins_list_identities(&merge->histories, local->own, local->after, SIDE_LOCAL, &a) &&
        twins_list_identities(&merge->histories, remote->own, remote->after, SIDE_REMOTE, &b) &&
        sequence_match(&a, &b, &matches);
    size_t shared = 0;
    for (size_t i = 0; ok && i < matches.count; i++)
        shared += matches.items[i] != NO_OFFSET;
    const bool are_equal = shared == a.count && shared == b.count;
    const bool is_text = local->has_words || remote->has_words;
    const bool contains = ok && shared == min_size(a.count, b.count) &&
                          (are_equal || !is_text ||
                           (replace_same_items(local, remote) && is_one_phrase(&matches, shared)));
    for (size_t i = 0; ok && i < matches.count && (contains || !is_text); i++) {
        Node *mine = &local->own->items[local->after.start + i];
        if (matches.items[i] != NO_OFFSET && !twin_of(&merge->histories, mine) &&
            (contains || is_particular(merge, local, mine))) {
            Node *theirs = &remote->own->items[remote->after.start + matches.items[i]];
            if (history_at(&merge->histories, theirs) &&
                !history_at(&merge->histories, theirs)->twin)
                twin_items(merge, local, remote, mine, theirs);
        }
    }

    merge->failed |= !ok;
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
    const bool lines_touch =
        merge->format == FORMAT_LINES &&
        (span_size(local->after) || span_size(remote->after) || !replace_same_items(local, remote));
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

/* 0 for nodes whose keys prove them different. */
static float likeness_among(Merge *merge, const List *base, const Node *a, const Node *b)
{
    const bool are_keyed =
        key_of(&merge->keys, base, a).is_strong && key_of(&merge->keys, base, b).is_strong;
    return a->kind != b->kind || are_keyed ? 0 : likeness_of_nodes(a, b);
}

/* Where records differ in little but their key, so do two new ones. */
static bool is_usual_likeness(const List *siblings, const Node *item, const Node *rival,
                              float likeness)
{
    enum { MOST_TRIED = 8 }; /* a sample shows what is usual */
    size_t tried = 0;
    for (size_t i = 0; i < siblings->count && tried < MOST_TRIED; i++) {
        const Node *sibling = &siblings->items[i];
        if (sibling == item || sibling == rival ||
            !slice_equal(node_name(sibling), node_name(item)))
            continue;
        if (likeness_of_nodes(sibling, item) + LIKENESS_USUAL_MARGIN >= likeness)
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
    if (likeness < LIKENESS_NEAR_COPY)
        return false;
    const bool have_same_key =
        key_of(&merge->keys, siblings, local).hash == key_of(&merge->keys, siblings, remote).hash;
    return have_same_key || !is_usual_likeness(siblings, local, remote, likeness);
}

/* Whether the element is a list: it has children, and they may be many. */
static bool is_list(Merge *merge, Node *node)
{
    merge->failed |= !node_open(node);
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
        if (!twins_is_own_insertion(histories, mine, SIDE_LOCAL) ||
            !twins_is_own_insertion(histories, theirs, SIDE_REMOTE))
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

/* A node that both sides seem to delete may have been rewritten by one, past what a diff
 * can tell. */
static void check_for_rewrite(Merge *merge, const Run *run, Node *deleted)
{
    for (size_t i = run->after.start;
         i < min_size(run->after.end, run->after.start + MOST_REWRITES_TRIED); i++) {
        const Node *item = &run->own->items[i];
        if (twins_is_own_insertion(&merge->histories, item, run->side) &&
            likeness_among(merge, run->base, deleted, item) >= LIKENESS_REWRITTEN)
            clash_add(merge, place_of(&merge->histories, item, run->side),
                      place_of(&merge->histories, deleted, other_side(run->side)), REASON_DELETED,
                      deleted);
    }
}

static void compare_new_blocks(Merge *merge, const Run *local, const Run *remote, bool both_deleted)
{
    const bool compares_all =
        span_size(local->after) * span_size(remote->after) <= MOST_PAIRS_COMPARED;
    for (size_t i = 0; i < span_size(local->after); i++) {
        const Node *mine = &local->own->items[local->after.start + i];
        const Span others = compares_all ? (Span){0, span_size(remote->after)}
                                         : (Span){min_size(i, span_size(remote->after) - 1),
                                                  min_size(i + 1, span_size(remote->after))};
        for (size_t j = others.start;
             j < others.end && twins_is_own_insertion(&merge->histories, mine, SIDE_LOCAL); j++) {
            const Node *theirs = &remote->own->items[remote->after.start + j];
            if (twins_is_own_insertion(&merge->histories, theirs, SIDE_REMOTE) &&
                (both_deleted || runs_are_near_copies(merge, local->base, mine, theirs)))
                clash_add(merge, place_of(&merge->histories, mine, SIDE_LOCAL),
                          place_of(&merge->histories, theirs, SIDE_REMOTE),
                          both_deleted ? REASON_BOTH_REPLACED : REASON_NEAR_COPIES,
                          local->base->owner);
        }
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
    compare_new_blocks(merge, local, remote, both_deleted);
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
    if (local->follows_move || remote->follows_move)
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
