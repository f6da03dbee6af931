/* Inferred matching: which node is which, when nobody recorded it.
 *
 * It works from the root down and opens only what differs. Evidence is taken from the surest to
 * the weakest:
 *   1. Among the children of a changed pair: unchanged content, keys, words that only two nodes
 *      share, and clear likeness (siblings.c).
 *   2. For what is left over: wraps and splits, and then moves from anywhere (moves.c).
 *   3. Only then, being in the same place.
 *
 * Each new pair that differs starts the same work on its own children. In the end the order of
 * each list is settled, and each guess is judged (doubts.c).
 *
 * The method is greedy, and does not seek the smallest edit script: a pair is hardly ever taken
 * back. The search for likeness has a budget, and narrows when it is spent. All limits are in
 * tuning.h. */
#include "merge/diff/inferred.h"

#include "merge/diff/doubts.h"
#include "merge/diff/moves.h"
#include "merge/diff/siblings.h"
#include "merge/diff/tuning.h"

/* An insertion or deletion among equal items could be in several places. Always choosing the last
 * lets a merge see that two sides made the same change. */
static void slide_changes_down(Matching *matching, const List *base, const List *other)
{
    for (Stretch stretch = {.base = base, .other = other};
         matching_next_stretch(matching, &stretch);) {
        const bool inserts = span_size(stretch.after) > 0, deletes = span_size(stretch.before) > 0;
        if (inserts == deletes || stretch.after.end == other->count)
            continue;
        Node *items = inserts ? other->items : base->items;
        Span *range = inserts ? &stretch.after : &stretch.before;
        Node *first = &items[range->start], *next = &items[range->end];
        Node *partner = matching_partner(matching, next);
        if (!matching_is_unrelated(matching, first) || !matching_has(matching, next, MATCH_SAME) ||
            !slice_equal(node_text(first), node_text(next)))
            continue;
        matching_unpair(matching, next);
        matching_pair(matching, inserts ? partner : first, inserts ? first : partner);
        matching_mark(matching, first, MATCH_STABLE);
        if (matching->failed)
            return;
        /* The next stretch starts after `first`, and may slide again. */
        range->end = range->start;
    }
}

static void find_pairs(Matcher *matcher)
{
    const Matching *matching = matcher->matching;
    /* A later run only opens closed pairs, and nothing has moved into those or out of them. */
    const bool is_first_run = !matching->inferred;
    for (size_t round = 0; matcher->aligned < matching->changed.count && !matcher->failed;
         round++) {
        siblings_align_pending(matcher);
        if (round < INFERRED_ROUNDS_WITH_MOVES && is_first_run && !matching->is_rewrite &&
            !matcher->failed) {
            moves_match(matcher);
            siblings_align_pending(matcher);
        }
        while (matcher->unsettled.count && !matcher->failed)
            siblings_align_leftovers(matcher, matcher->unsettled.items[--matcher->unsettled.count],
                                     EVIDENCE_WEAK);
    }
}

static void settle_orders(const Matcher *matcher)
{
    Matching *matching = matcher->matching;
    for (size_t i = matching->inferred; i < matching->changed.count && !matcher->failed; i++) {
        const Node *node = matching->changed.items[i];
        for (ListKind kind = 0; kind < LIST_COUNT && !node_is_leaf(node); kind++) {
            const List *before = node_list(node, kind),
                       *after = node_list(matching_partner(matching, node), kind);
            matching_settle_order(matching, before, after, NULL);
            slide_changes_down(matching, before, after);
        }
    }
}

bool inferred_match(Matching *matching, Keys *keys)
{
    Matcher matcher = {.matching = matching,
                       .keys = keys,
                       .aligned = matching->inferred,
                       .budget = INFERRED_COMPARISONS,
                       .failed = matching->failed};
    find_pairs(&matcher);
    settle_orders(&matcher);
    if (!matcher.failed && matching->base->format <= FORMAT_TEXT)
        doubts_mark(&matcher);
    matching->inferred = matching->changed.count;
    ARRAY_FREE(&matcher.unsettled);
    return !matcher.failed && !matching->failed && !keys->failed;
}
