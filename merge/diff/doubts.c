/* A pair is in doubt if the two texts allow another reading about as well:
 *   - a sibling is as like one of the two as its partner is;
 *   - its key or its place has changed, and little remains that its siblings do not have too;
 *   - only its place speaks for it;
 *   - its old words stand unchanged in another node, or its new ones stood in one (wordings.c);
 *   - it is one of several equal siblings that moved or became more or fewer;
 *   - it is a bare value, such as a cell, that has shifted;
 *   - it is known only by a sibling before it, as a value by its label, and that one has left.
 *
 * Doubt changes no pair. It matters only to a merge in which the other side has changed the
 * node. The shortcut is that rivals and equals are sought among the nearest siblings alone. */
#include "merge/diff/doubts.h"

#include "merge/diff/likeness.h"
#include "merge/diff/tuning.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

typedef struct {
    const Node *node;
    Sketch *sketch; /* NULL until it is needed */
} Candidate;

/* The children that were changed, added or removed, in order. */
typedef ARRAY(Candidate) Candidates;

typedef struct {
    Matcher *matcher;
    Candidates base, other;
    Arena sketches;
    bool is_renumbered; /* several siblings have new numbers, and the list another length */
} Judgement;

static void list_candidates(Matcher *matcher, const List *list, Candidates *candidates)
{
    EACH (item, list) {
        if (node_is_leaf(item) || matching_has(matcher->matching, item, MATCH_SAME))
            continue;
        matcher->failed |= !ARRAY_PUSH(candidates, (Candidate){.node = item});
    }
}

/* False if memory runs out. */
static bool ensure_sketch(Judgement *judgement, Candidate *candidate)
{
    if (candidate->sketch)
        return true;
    candidate->sketch = ARENA_NEW(&judgement->sketches, Sketch);
    if (candidate->sketch)
        sketch_of_node(candidate->node, candidate->sketch);
    judgement->matcher->failed |= !candidate->sketch;
    return candidate->sketch != NULL;
}

static float likeness_of(Judgement *judgement, Candidate *a, Candidate *b)
{
    if (!ensure_sketch(judgement, a) || !ensure_sketch(judgement, b))
        return 0;
    return sketch_likeness(a->sketch, b->sketch);
}

static int by_place(const void *node, const void *candidate)
{
    return compare_sizes(((const Node *)node)->span.start,
                         ((const Candidate *)candidate)->node->span.start);
}

static Candidate *find_candidate(const Candidates *candidates, const Node *node)
{
    Candidate *found = node && candidates->count
                           ? bsearch(node, candidates->items, candidates->count,
                                     sizeof *candidates->items, by_place)
                           : NULL;
    return found && found->node == node ? found : NULL;
}

/* Whether a sibling of `partner` would suit `own` as well: one that is free and more alike by
 * `margin`, or one that is more like `own` than like its own partner. A piece that was split off
 * is no rival. */
static bool has_rival(Judgement *judgement, Candidate *own, const Candidates *owns,
                      Candidate *partner, const Candidates *others, float margin)
{
    const Matching *matching = judgement->matcher->matching;
    const float likeness = likeness_of(judgement, own, partner);
    const size_t index = (size_t)(partner - others->items);
    for (size_t i = index - min_size(index, DOUBTS_NEAREST_SIBLINGS);
         i < min_size(index + DOUBTS_NEAREST_SIBLINGS + 1, others->count); i++) {
        Candidate *rival = &others->items[i];
        if (i == index || !likeness_are_namesakes(rival->node, partner->node))
            continue;
        const float to_rival = likeness_of(judgement, own, rival);
        Candidate *taken_by = find_candidate(owns, matching_partner(matching, rival->node));
        if (matching_is_unrelated(matching, rival->node) && to_rival >= likeness + margin)
            return true;
        if (taken_by && to_rival > likeness + LIKENESS_TIE &&
            to_rival > likeness_of(judgement, taken_by, rival))
            return true;
    }
    return false;
}

/* Clears the marks of the traits that the nearest namesakes have too. */
static void unmark_common(const Node *node, const Sketch *traits, bool *marks)
{
    const size_t index = node_index(node);
    for (Direction way = BACKWARDS; way <= FORWARDS; way++) {
        const size_t room = way == FORWARDS ? node->list->count - 1 - index : index;
        for (size_t step = 1, seen = 0;
             step <= min_size(room, DOUBTS_NEAREST_SIBLINGS) && seen < DOUBTS_NEAREST_NAMESAKES;
             step++) {
            const Node *sibling = way == FORWARDS ? node + step : node - step;
            Sketch theirs;
            if (!likeness_are_namesakes(node, sibling))
                continue;
            seen++;
            sketch_of_node(sibling, &theirs);
            for (size_t i = 0; i < traits->count; i++)
                marks[i] = marks[i] && !sketch_has(&theirs, traits->hashes[i]);
        }
    }
}

/* Whether the pair is known by words that the base's neighbours lack, whatever its key and place.
 * With `is_serial`, serial values are left out, since all of them may have been renumbered. */
static bool is_known_by_content(const Node *base, const Node *other, bool is_serial)
{
    Sketch before, after;
    bool is_kept[SKETCH_SIZE];
    size_t kept = 0, lost = 0;
    (is_serial ? sketch_of_traits : sketch_of_node)(base, &before);
    (is_serial ? sketch_of_traits : sketch_of_node)(other, &after);
    for (size_t i = 0; i < before.count; i++) {
        is_kept[i] = sketch_has(&after, before.hashes[i]);
        lost += !is_kept[i];
    }
    unmark_common(base, &before, is_kept);
    for (size_t i = 0; i < before.count; i++)
        kept += is_kept[i];
    if (kept >= DOUBTS_TELLING_WORDS)
        return true;
    if (is_serial)
        return kept > lost && before.count > 1;
    if (kept > lost || !lost)
        return true;
    /* Only attributes have changed. */
    const uint64_t content =
        kept && base->kind == NODE_ELEMENT ? likeness_content_meaning(base) : 0;
    return content && content == likeness_content_meaning(other);
}

/* Which of two neighbours moved past the other cannot be told. */
static bool has_changed_places(const Matching *matching, const Node *node)
{
    const size_t index = node_index(node);
    return matching_is_moved(matching, node) || (index && matching_is_moved(matching, node - 1)) ||
           (index + 1 < node->list->count && matching_is_moved(matching, node + 1));
}

static bool differ_only_in_key(Keys *keys, const Node *base, const Node *other)
{
    const uint64_t rest =
        base->kind == NODE_ELEMENT ? key_meaning_without(keys, base->list, base) : 0;
    return rest && rest == key_meaning_without(keys, base->list, other);
}

static bool is_sure(Judgement *judgement, Candidate *base, Candidate *other)
{
    Keys *keys = judgement->matcher->keys;
    const Node *from = base->node, *to = other->node;
    const NodeKey old_key = key_of(keys, from->list, from), new_key = key_of(keys, from->list, to);
    const bool is_rekeyed =
        old_key.hash && new_key.hash != old_key.hash && likeness_are_namesakes(from, to);
    const bool keeps_key = old_key.hash && !is_rekeyed;
    if (is_rekeyed && old_key.is_serial && differ_only_in_key(keys, from, to))
        return judgement->is_renumbered || is_known_by_content(from, to, true);
    if (is_rekeyed && !is_known_by_content(from, to, old_key.is_serial && old_key.is_strong))
        return false;
    if (!old_key.hash && has_changed_places(judgement->matcher->matching, from) &&
        !is_known_by_content(from, to, false))
        return false;
    const bool rests_on_place = !keeps_key || old_key.is_serial;
    if (rests_on_place && likeness_is_distinctive(from) &&
        likeness_of(judgement, base, other) < LIKENESS_WEAK)
        return false;
    /* Against a key a rival must be clearly better. Without one, a tie is enough. */
    const float margin = keeps_key ? LIKENESS_TIE : -LIKENESS_TIE;
    return !has_rival(judgement, base, &judgement->base, other, &judgement->other, margin) &&
           !has_rival(judgement, other, &judgement->other, base, &judgement->base, margin);
}

static bool is_guess(const Matching *matching, const Node *node, const List *other)
{
    return matching_has(matching, node, MATCH_GUESSED) && !node_is_leaf(node) &&
           !matching_has(matching, node, MATCH_SAME | MATCH_CLOSED) &&
           matching_partner(matching, node)->list == other;
}

static void judge_guesses(Matcher *matcher, const List *base, const List *other)
{
    Matching *matching = matcher->matching;
    size_t guesses = 0, renumbered = 0;
    EACH (item, base) {
        if (!is_guess(matching, item, other))
            continue;
        const NodeKey key = key_of(matcher->keys, base, item);
        guesses++;
        renumbered +=
            key.is_serial &&
            key.hash != key_of(matcher->keys, base, matching_partner(matching, item)).hash;
    }
    if (!guesses)
        return;
    Judgement judgement = {.matcher = matcher,
                           .is_renumbered = renumbered > 1 && base->count != other->count};
    list_candidates(matcher, base, &judgement.base);
    list_candidates(matcher, other, &judgement.other);
    EACH (candidate, &judgement.base) {
        Candidate *partner =
            find_candidate(&judgement.other, matching_partner(matching, candidate->node));
        if (partner && is_guess(matching, candidate->node, other) &&
            !is_sure(&judgement, candidate, partner))
            matching_mark(matching, candidate->node, MATCH_DOUBTFUL);
    }
    ARRAY_FREE(&judgement.base);
    ARRAY_FREE(&judgement.other);
    arena_free(&judgement.sketches);
}

static bool is_unchanged_copy(const Matching *matching, const Node *node, const Node *of)
{
    return matching_has(matching, node, MATCH_SAME) && slice_equal(node_text(node), node_text(of));
}

/* Marks the unchanged items next to `range` that equal `item`: any of them could be the one that
 * came or went. */
static void doubt_copies_of(Matching *matching, const Node *item, Span range)
{
    const List *list = item->list;
    if (node_is_leaf(item))
        return;
    for (size_t at = range.start; at-- > 0 && is_unchanged_copy(matching, &list->items[at], item);)
        matching_mark(matching, &list->items[at], MATCH_DOUBTFUL);
    for (size_t at = range.end;
         at < list->count && is_unchanged_copy(matching, &list->items[at], item); at++)
        matching_mark(matching, &list->items[at], MATCH_DOUBTFUL);
}

static void doubt_equals(Matching *matching, const List *list, Span range)
{
    if (span_size(range))
        doubt_copies_of(matching, &list->items[range.start], range);
    if (span_size(range) > 1)
        doubt_copies_of(matching, &list->items[range.end - 1], range);
}

static bool has_equal_nearby(const Node *node)
{
    const size_t index = node_index(node);
    for (size_t i = index - min_size(index, DOUBTS_NEAREST_SIBLINGS);
         i < min_size(index + DOUBTS_NEAREST_SIBLINGS + 1, node->list->count); i++)
        if (i != index && slice_equal(node_text(&node->list->items[i]), node_text(node)))
            return true;
    return false;
}

/* Records may be flat: a label, then values that other records have too. Where the label before
 * such values has gone, or another has come from elsewhere, they may belong to another record. */
static void doubt_followers(Matching *matching, const Stretch *stretch)
{
    const List *base = stretch->base;
    const Node *left = span_size(stretch->before) ? &base->items[stretch->before.end - 1] : NULL;
    const Node *came =
        span_size(stretch->after) ? &stretch->other->items[stretch->after.end - 1] : NULL;
    if (base->has_words || stretch->before.end == base->count)
        return;
    const bool has_new_label =
        (left && !has_equal_nearby(left)) || (came && matching_partner(matching, came));
    const size_t end = min_size(base->count, stretch->before.end + DOUBTS_NEAREST_SIBLINGS);
    for (size_t i = stretch->before.end; has_new_label && i < end; i++) {
        const Node *item = &base->items[i];
        if (node_is_leaf(item) || !matching_has(matching, item, MATCH_STABLE) ||
            !has_equal_nearby(item))
            break;
        matching_mark(matching, item, MATCH_DOUBTFUL);
    }
}

/* Such as a cell of a table. */
static bool is_bare_value(const Node *node)
{
    const Slice text = node_text(node);
    if (node->kind != NODE_ELEMENT || text.size > DOUBTS_LARGEST_VALUE ||
        scan_next_attribute(text, &(Attribute){0}))
        return false;
    const size_t start = scan_markup(text, 0).end, end = slice_find_byte(text, start, '<');
    const Slice value = text_trim_space(slice_cut(text, start, end));
    return end == text.size ||
           (slice_has_at(text, end, "</") &&
            (!value.size || likeness_text_is_numbers(value) || likeness_value_is_boolean(value)));
}

static void judge_places(Matching *matching, const List *base, const List *other)
{
    for (Stretch stretch = {.base = base, .other = other};
         matching_next_stretch(matching, &stretch);) {
        doubt_equals(matching, base, stretch.before);
        doubt_equals(matching, other, stretch.after);
        doubt_followers(matching, &stretch);
    }
    /* Any of its equals could be the one that moved. */
    EACH (item, base)
        if (!node_is_leaf(item) && !base->has_words && matching_is_moved(matching, item) &&
            !matching_has(matching, item, MATCH_REBRACKETED) && has_equal_nearby(item))
            matching_mark(matching, item, MATCH_DOUBTFUL);
    /* In a row that keeps its length, values that seem to have shifted may have been overwritten.
     */
    for (size_t i = 0; i < base->count && base->count == other->count; i++) {
        const Node *item = &base->items[i], *partner = matching_partner(matching, item);
        if (partner && partner->list == other && node_index(partner) != i && is_bare_value(item) &&
            likeness_has_namesake_beside(item))
            matching_mark(matching, item, MATCH_DOUBTFUL);
    }
}

void doubts_mark(Matcher *matcher)
{
    Matching *matching = matcher->matching;
    for (size_t i = matching->inferred; i < matching->changed.count; i++) {
        const Node *node = matching->changed.items[i];
        if (node_is_leaf(node))
            continue;
        const List *base = node_list(node, LIST_CONTENT),
                   *other = node_list(matching_partner(matching, node), LIST_CONTENT);
        judge_guesses(matcher, base, other);
        judge_places(matching, base, other);
    }
}
