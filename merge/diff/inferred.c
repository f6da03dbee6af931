/* Inferred matching: which node is which, when nobody recorded it.
 *
 * It works from the root down and opens only what differs. Among the children of a changed pair it
 * takes the surest evidence first: content that is unique and unchanged, a key that identifies,
 * words that only two nodes share, a key that counts, likeness (siblings.c, traits.c, similar.c).
 * What is left over is then sought across wraps and splits, and at last anywhere (moves.c). Only
 * after that may nodes pair for being in the same place. Each new pair that differs starts the same
 * work on its own children. In the end each guess is judged (doubts.c). The search for likeness has
 * a budget, and narrows when it is spent. */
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
        if (matching_partner(matching, first) || matching_has(matching, first, MATCH_HOLDS) ||
            !matching_has(matching, next, MATCH_SAME) ||
            !slice_equal(node_text(first), node_text(next)))
            continue;
        matching_unpair(matching, next);
        matching_pair(matching, inserts ? partner : first, inserts ? first : partner);
        matching_mark(matching, first, MATCH_STABLE);
        if (matching->failed)
            return;
        range->end = range->start;
    }
}

void matcher_align_pending(Matcher *matcher)
{
    const Nodes *changed = &matcher->matching->changed;
    while (matcher->aligned < changed->count && !matcher->failed) {
        Node *node = changed->items[matcher->aligned++];
        if (!node_is_leaf(node))
            siblings_align_children(matcher, node);
    }
}

bool inferred_match(Matching *matching, Keys *keys)
{
    Matcher matcher = {.matching = matching,
                       .keys = keys,
                       .aligned = matching->inferred,
                       .budget = INFERRED_COMPARISONS,
                       .failed = matching->failed};
    for (size_t round = 0; matcher.aligned < matching->changed.count && !matcher.failed; round++) {
        matcher_align_pending(&matcher);
        /* Nothing has moved into a pair that was closed, or out of it. */
        if (round < INFERRED_ROUNDS_WITH_MOVES && !matching->inferred && !matching->is_rewrite &&
            !matcher.failed) {
            moves_match(&matcher);
            matcher_align_pending(&matcher);
        }
        while (matcher.unsettled.count && !matcher.failed)
            siblings_align_leftovers(&matcher, matcher.unsettled.items[--matcher.unsettled.count],
                                     EVIDENCE_WEAK);
    }
    for (size_t i = matching->inferred; i < matching->changed.count; i++) {
        const Node *node = matching->changed.items[i];
        for (ListKind kind = 0; kind < LIST_COUNT && !node_is_leaf(node) && !matcher.failed;
             kind++) {
            const List *before = node_list(node, kind),
                       *after = node_list(matching_partner(matching, node), kind);
            matching_settle_order(matching, before, after, NULL);
            slide_changes_down(matching, before, after);
        }
    }
    if (!matcher.failed && matching->base->format <= FORMAT_TEXT)
        doubts_mark(&matcher);
    matching->inferred = matching->changed.count;
    ARRAY_FREE(&matcher.unsettled);
    return !matcher.failed && !matching->failed && !keys->failed;
}
