/* Which inferred pairs are sure.
 *
 * A pair is in doubt if the two texts allow another story about as well:
 *   - a sibling is as like one of the two as its partner is;
 *   - its key or its place has changed, and little remains that its siblings do not have too;
 *   - only its place speaks for it;
 *   - its old words stand unchanged in another node, or its new ones stood in one (wordings.c);
 *   - it is one of several equal siblings that moved or became more or fewer, or a number that
 * shifted;
 *   - it is known only by a sibling before it, as a value by its label, and that one has left.
 * Doubt changes no pair. It matters only to a merge in which the other side has changed the node.
 */
#include "merge/diff/doubts.h"

#include "merge/diff/likeness.h"
#include "merge/diff/tuning.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

typedef struct {
    const Node *node;
    Sketch *sketch; /* NULL until it is needed */
} Suspect;

/* The children that were changed, added or removed, in order. */
typedef ARRAY(Suspect) Suspects;

typedef struct {
    Matcher *matcher;
    Suspects base, other;
    Arena sketches;
    bool is_renumbered; /* several siblings have new numbers, and the list another length */
} Hearing;

static bool are_namesakes(const Node *a, const Node *b)
{
    return a->kind == b->kind && slice_equal(node_name(a), node_name(b));
}

static void list_suspects(Matcher *matcher, const List *list, Suspects *suspects)
{
    EACH (item, list) {
        if (node_is_leaf(item) || matching_has(matcher->matching, item, MATCH_SAME))
            continue;
        matcher->failed |= !ARRAY_PUSH(suspects, (Suspect){.node = item});
    }
}

static float likeness_of(Hearing *hearing, Suspect *a, Suspect *b)
{
    for (Suspect *suspect = a; suspect; suspect = suspect == a && a != b ? b : NULL)
        if (!suspect->sketch && (suspect->sketch = ARENA_NEW(&hearing->sketches, Sketch)))
            node_sketch(suspect->node, suspect->sketch);
    hearing->matcher->failed |= !a->sketch || !b->sketch;
    return a->sketch && b->sketch ? sketch_likeness(a->sketch, b->sketch) : 0;
}

static int by_place(const void *node, const void *suspect)
{
    return compare_sizes(((const Node *)node)->span.start,
                         ((const Suspect *)suspect)->node->span.start);
}

static Suspect *find_suspect(const Suspects *suspects, const Node *node)
{
    Suspect *found = node && suspects->count ? bsearch(node, suspects->items, suspects->count,
                                                       sizeof *suspects->items, by_place)
                                             : NULL;
    return found && found->node == node ? found : NULL;
}

/* Whether a sibling of `partner` would suit `own` as well: one that is free, or one whose own
 * partner would gain by the exchange. A piece that was split off is no rival. */
static bool has_rival(Hearing *hearing, Suspect *own, const Suspects *owns, Suspect *partner,
                      const Suspects *others, float margin)
{
    const Matching *matching = hearing->matcher->matching;
    const float likeness = likeness_of(hearing, own, partner);
    const size_t index = (size_t)(partner - others->items);
    for (size_t i = index - min_size(index, DOUBTS_NEAREST_SIBLINGS);
         i < min_size(index + DOUBTS_NEAREST_SIBLINGS + 1, others->count); i++) {
        Suspect *rival = &others->items[i];
        if (i == index || !are_namesakes(rival->node, partner->node))
            continue;
        const float to_rival = likeness_of(hearing, own, rival);
        const Node *taken_by = matching_partner(matching, rival->node);
        Suspect *fourth = find_suspect(owns, taken_by);
        if (!taken_by && !matching_has(matching, rival->node, MATCH_HOLDS) &&
            to_rival >= likeness + margin)
            return true;
        if (fourth && to_rival > likeness + LIKENESS_TIE &&
            to_rival > likeness_of(hearing, fourth, rival))
            return true;
    }
    return false;
}

/* Clears the marks of the traits that the nearest namesakes have too. */
static void strike_common(const Node *node, const Sketch *traits, bool *marks)
{
    const size_t index = node_index(node);
    for (Direction way = BACKWARDS; way <= FORWARDS; way++) {
        const size_t room = way == FORWARDS ? node->list->count - 1 - index : index;
        for (size_t step = 1, seen = 0;
             step <= min_size(room, DOUBTS_NEAREST_SIBLINGS) && seen < DOUBTS_NEAREST_NAMESAKES;
             step++) {
            const Node *sibling = way == FORWARDS ? node + step : node - step;
            Sketch theirs;
            if (!are_namesakes(node, sibling))
                continue;
            seen++;
            node_sketch(sibling, &theirs);
            for (size_t i = 0; i < traits->count; i++)
                marks[i] = marks[i] && !sketch_has(&theirs, traits->hashes[i]);
        }
    }
}

/* Whether a node with a new key is still known by something else. */
static bool outlives_key(const Node *base, const Node *other, bool counts)
{
    Sketch before, after;
    bool is_kept[SKETCH_SIZE];
    size_t kept = 0, lost = 0;
    (counts ? node_traits : node_sketch)(base, &before);
    (counts ? node_traits : node_sketch)(other, &after);
    for (size_t i = 0; i < before.count; i++) {
        is_kept[i] = sketch_has(&after, before.hashes[i]);
        lost += !is_kept[i];
    }
    strike_common(base, &before, is_kept);
    for (size_t i = 0; i < before.count; i++)
        kept += is_kept[i];
    if (counts)
        return kept >= DOUBTS_TELLING_WORDS || (kept > lost && before.count > 1);
    return kept >= DOUBTS_TELLING_WORDS || kept > lost || !lost ||
           (kept && base->kind == NODE_ELEMENT && likeness_content_meaning(base) &&
            likeness_content_meaning(base) == likeness_content_meaning(other));
}

/* Which of two neighbours moved past the other cannot be told. */
static bool has_changed_places(const Matching *matching, const Node *node)
{
    const size_t index = node_index(node);
    return matching_is_moved(matching, node) || (index && matching_is_moved(matching, node - 1)) ||
           (index + 1 < node->list->count && matching_is_moved(matching, node + 1));
}

static bool is_sure(Hearing *hearing, Suspect *base, Suspect *other)
{
    Keys *keys = hearing->matcher->keys;
    const Matching *matching = hearing->matcher->matching;
    const List *siblings = base->node->list;
    const NodeKey old = key_of(keys, siblings, base->node),
                  new = key_of(keys, siblings, other->node);
    const bool is_rekeyed =
        old.hash && new.hash != old.hash &&are_namesakes(base->node, other->node);
    if (is_rekeyed && old.counts && base->node->kind == NODE_ELEMENT &&
        key_meaning_beside(keys, siblings, base->node) &&
        key_meaning_beside(keys, siblings, base->node) ==
            key_meaning_beside(keys, siblings, other->node))
        return hearing->is_renumbered || outlives_key(base->node, other->node, true);
    if (is_rekeyed && !outlives_key(base->node, other->node, old.counts && old.is_strong))
        return false;
    const bool is_keyed = old.hash && !is_rekeyed;
    if (!old.hash && has_changed_places(matching, base->node) &&
        !outlives_key(base->node, other->node, false))
        return false;
    if ((!is_keyed || old.counts) && node_is_particular(base->node) &&
        likeness_of(hearing, base, other) < LIKENESS_WEAK)
        return false;
    const float margin = is_keyed ? LIKENESS_TIE : -LIKENESS_TIE;
    return !has_rival(hearing, base, &hearing->base, other, &hearing->other, margin) &&
           !has_rival(hearing, other, &hearing->other, base, &hearing->base, margin);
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
            key.counts &&
            key.hash != key_of(matcher->keys, base, matching_partner(matching, item)).hash;
    }
    if (!guesses)
        return;
    Hearing hearing = {matcher, {0}, {0}, {0}, renumbered > 1 && base->count != other->count};
    list_suspects(matcher, base, &hearing.base);
    list_suspects(matcher, other, &hearing.other);
    EACH (suspect, &hearing.base) {
        Suspect *partner = find_suspect(&hearing.other, matching_partner(matching, suspect->node));
        if (partner && is_guess(matching, suspect->node, other) &&
            !is_sure(&hearing, suspect, partner))
            matching_mark(matching, suspect->node, MATCH_DOUBTFUL);
    }
    ARRAY_FREE(&hearing.base);
    ARRAY_FREE(&hearing.other);
    arena_free(&hearing.sketches);
}

/* Marks the stable items on both sides of `range` that equal an item in it. */
static void doubt_equals(Matching *matching, const List *list, Span range)
{
    for (size_t i = range.start; i < range.end; i = max_size(i + 1, range.end - 1)) {
        const Node *item = &list->items[i];
        if (node_is_leaf(item))
            continue;
        for (size_t at = range.start; at-- > 0 &&
                                      matching_has(matching, &list->items[at], MATCH_SAME) &&
                                      slice_equal(node_text(&list->items[at]), node_text(item));)
            matching_mark(matching, &list->items[at], MATCH_DOUBTFUL);
        for (size_t at = range.end;
             at < list->count && matching_has(matching, &list->items[at], MATCH_SAME) &&
             slice_equal(node_text(&list->items[at]), node_text(item));
             at++)
            matching_mark(matching, &list->items[at], MATCH_DOUBTFUL);
    }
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
    if (base->has_words || stretch->before.end == base->count ||
        !((left && !has_equal_nearby(left)) || (came && matching_partner(matching, came))))
        return;
    for (const Node *item = &base->items[stretch->before.end];
         item <
             base->items + min_size(base->count, stretch->before.end + DOUBTS_NEAREST_SIBLINGS) &&
         !node_is_leaf(item) && matching_has(matching, item, MATCH_STABLE) &&
         has_equal_nearby(item);
         item++)
        matching_mark(matching, item, MATCH_DOUBTFUL);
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

static bool has_namesake_beside(const Node *node)
{
    const size_t index = node_index(node);
    return (index && are_namesakes(node, node - 1)) ||
           (index + 1 < node->list->count && are_namesakes(node, node + 1));
}

static void judge_places(Matching *matching, const List *base, const List *other)
{
    for (Stretch stretch = {.base = base, .other = other};
         matching_next_stretch(matching, &stretch);) {
        doubt_equals(matching, base, stretch.before);
        doubt_equals(matching, other, stretch.after);
        doubt_followers(matching, &stretch);
    }
    EACH (item, base)
        if (!node_is_leaf(item) && !base->has_words && matching_is_moved(matching, item) &&
            !matching_has(matching, item, MATCH_REBRACKETED) && has_equal_nearby(item))
            matching_mark(matching, item, MATCH_DOUBTFUL);
    for (size_t i = 0; i < base->count && base->count == other->count; i++) {
        const Node *item = &base->items[i], *partner = matching_partner(matching, item);
        if (partner && partner->list == other && node_index(partner) != i && is_bare_value(item) &&
            has_namesake_beside(item))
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
