/* Place is no evidence here, so a block must be known by what it holds: its meaning or its id,
 * if that is unique among the candidates, or else a high likeness that is mutual. The searches
 * go from the leftovers themselves to what lies deep inside them, and ask for more evidence
 * where both nodes are buried.
 *
 * Likeness compares each candidate with each, so it is tried only on the first
 * MOVES_MOST_COMPARED of them. */
#include "merge/diff/far_moves.h"

#include "merge/diff/likeness.h"
#include "merge/diff/tuning.h"

static uint64_t by_id(Matcher *matcher, const List *siblings, Node *node)
{
    (void)siblings;
    return key_id_of(matcher->keys, node).hash;
}

/* A serial id may have passed to another node, so the content must agree too. */
static void pair_unless_renumbered(Matcher *matcher, Node *base, Node *other)
{
    Sketch before, after;
    sketch_of_traits(base, &before);
    sketch_of_traits(other, &after);
    if (!key_id_of(matcher->keys, base).is_serial || (!before.count && !after.count) ||
        sketch_likeness(&before, &after) >= LIKENESS_CLEAR)
        matcher_pair(matcher, base, other);
}

/* Of elements that hold the same words, one inside the other, the outermost stands for them. */
static uint64_t by_wording(Matcher *matcher, const List *siblings, Node *node)
{
    (void)siblings;
    if (node->kind != NODE_ELEMENT || matching_has(matcher->matching, node, MATCH_HOLDS))
        return 0;
    const uint64_t wording = likeness_wording(node, MOVES_FEWEST_WORDS_RETAGGED);
    const bool fills_parent = wording && leftovers_is_buried(matcher, node) &&
                              node_list(node_parent(node), LIST_CONTENT)->count == 1;
    return fills_parent ? 0 : wording;
}

static uint64_t by_distinctive_meaning(Matcher *matcher, const List *siblings, Node *node)
{
    (void)matcher;
    (void)siblings;
    return likeness_is_distinctive(node) || (node->kind == NODE_ELEMENT &&
                                             likeness_wording(node, MOVES_FEWEST_WORDS_UNCHANGED))
               ? likeness_meaning(node)
               : 0;
}

static uint64_t by_meaning_if_heavy(Matcher *matcher, const List *siblings, Node *node)
{
    (void)matcher;
    (void)siblings;
    return likeness_has_weight(node, MOVES_LIGHTEST_BURIED) ? likeness_meaning(node) : 0;
}

/* The index of the namesake among `others` that is the most like `node`, and alike enough.
 * NO_OFFSET if there is none, or if two tie. */
static size_t closest(const Node *node, const Sketch *own, const Nodes *others,
                      const Sketch *sketches)
{
    size_t found = NO_OFFSET;
    float best = LIKENESS_ANYWHERE;
    for (size_t i = 0; i < others->count && own->weight >= MOVES_LIGHTEST_EDITED; i++) {
        const Node *other = others->items[i];
        if (!likeness_are_namesakes(other, node))
            continue;
        const float likeness = sketch_likeness(own, &sketches[i]);
        if (likeness >= best) {
            found = likeness > best || found == NO_OFFSET ? i : NO_OFFSET;
            best = likeness;
        }
    }
    return found;
}

static void pair_edited_moves(Matcher *matcher, Nodes *base, Nodes *other)
{
    base->count = min_size(base->count, MOVES_MOST_COMPARED);
    other->count = min_size(other->count, MOVES_MOST_COMPARED);
    if (!base->count || !other->count)
        return;
    Sketch *before = calloc(base->count + other->count, sizeof *before);
    if (!before) {
        matcher->failed = true;
        return;
    }
    Sketch *after = before + base->count;
    for (size_t i = 0; i < base->count; i++)
        sketch_of_node(base->items[i], &before[i]);
    for (size_t i = 0; i < other->count; i++)
        sketch_of_node(other->items[i], &after[i]);
    for (size_t i = 0; i < base->count; i++) {
        Node *from = base->items[i];
        const size_t j = closest(from, &before[i], other, after);
        if (j == NO_OFFSET || closest(other->items[j], &after[j], base, before) != i)
            continue;
        const NodeKey old_key = key_of(matcher->keys, from->list, from);
        if ((!old_key.is_strong ||
             old_key.hash == key_of(matcher->keys, from->list, other->items[j]).hash) &&
            matching_is_free(matcher->matching, from) &&
            matching_is_free(matcher->matching, other->items[j]))
            matcher_guess(matcher, from, other->items[j]);
    }
    free(before);
}

void far_moves_pair(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    static const struct {
        size_t base_levels, other_levels;
        Clue clue; /* without one, likeness decides */
    } searches[] = {
        {0, 0, {by_distinctive_meaning, matcher_pair}},
        {0, MOVES_DEEPEST_SEARCH, {by_id, pair_unless_renumbered}},
        {MOVES_DEEPEST_SEARCH, 0, {by_id, pair_unless_renumbered}},
        {0, MOVES_DEEPEST_SEARCH, {by_distinctive_meaning, matcher_pair}},
        {MOVES_DEEPEST_SEARCH, 0, {by_distinctive_meaning, matcher_pair}},
        {0, 0, {NULL, NULL}},
        {0, MOVES_SHALLOW_SEARCH, {NULL, NULL}},
        {MOVES_SHALLOW_SEARCH, 0, {NULL, NULL}},
        {MOVES_DEEPEST_SEARCH, MOVES_DEEPEST_SEARCH, {by_meaning_if_heavy, matcher_pair}},
        {MOVES_DEEPEST_SEARCH, MOVES_DEEPEST_SEARCH, {by_wording, matcher_pair}},
    };
    Nodes before = {0}, after = {0};
    for (size_t i = 0; i < COUNT_OF(searches); i++) {
        leftovers_gather(matcher, base, searches[i].base_levels, GATHER_BLOCKS, &before);
        leftovers_gather(matcher, other, before.count ? searches[i].other_levels : 0, GATHER_BLOCKS,
                         &after);
        if (searches[i].clue.fingerprint)
            matcher_pair_unique(matcher, NULL, &before, &after, searches[i].clue);
        else
            pair_edited_moves(matcher, &before, &after);
    }
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
}
