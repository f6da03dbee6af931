#include "merge/diff/moves.h"

#include "merge/diff/inferred.h"
#include "merge/diff/likeness.h"
#include "merge/diff/passages.h"
#include "merge/diff/sequence.h"
#include "merge/diff/similar.h"
#include "merge/diff/tuning.h"

/* A node without a partner whose parent has one. Two with the same zone follow the same unchanged
 * piece of the base, so they stand in the same place in the text. */
typedef struct {
    Node *node;
    size_t zone;
} Leftover;

typedef ARRAY(Leftover) Leftovers;

typedef enum { WANT_BLOCKS = 1, WANT_WORDS = 2 } Wanted;

static void find_leftovers(Matcher *matcher, const Node *parent, size_t *zone, Leftovers *leftovers)
{
    EACH (item, node_list(parent, LIST_CONTENT)) {
        if (!matching_partner(matcher->matching, item)) {
            if (matching_partner(matcher->matching, parent))
                matcher->failed |= !ARRAY_PUSH(leftovers, (Leftover){item, *zone});
            if (matching_has(matcher->matching, item, MATCH_HOLDS))
                find_leftovers(matcher, item, zone, leftovers);
            continue;
        }
        const Node *base = item->list->tree == matcher->matching->base
                               ? item
                               : matching_partner(matcher->matching, item);
        size_t own_zone = base->span.start + 1;
        size_t *inside = matching_has(matcher->matching, item, MATCH_STABLE) ? zone : &own_zone;
        if (matching_has(matcher->matching, item, MATCH_SAME | MATCH_CLOSED) || node_is_leaf(item))
            *inside = base->span.end;
        else
            find_leftovers(matcher, item, inside, leftovers);
    }
}

/* Appends the node and its descendants, in document order, as far as they have no partners. */
static void gather(Matcher *matcher, Node *node, size_t levels, unsigned wanted, Nodes *nodes)
{
    if (matching_partner(matcher->matching, node) || nodes->count >= MOVES_MOST_CANDIDATES)
        return;
    if (wanted & (node_is_wordlike(node) ? WANT_WORDS : WANT_BLOCKS))
        matcher_push(matcher, nodes, node);
    const bool is_container =
        node_is_block(node) || node->kind == NODE_PARAGRAPH || node->kind == NODE_SENTENCE;
    if (levels && is_container && matcher_open(matcher, node))
        EACH (child, node_list(node, LIST_CONTENT))
            gather(matcher, child, levels - 1, wanted, nodes);
}

static void gather_all(Matcher *matcher, const Leftovers *leftovers, size_t levels, unsigned wanted,
                       Nodes *nodes)
{
    nodes->count = 0;
    EACH (leftover, leftovers)
        gather(matcher, leftover->node, levels, wanted, nodes);
}

/* Whether the node lies inside one that was itself deleted or inserted. */
static bool is_buried(const Matcher *matcher, const Node *node)
{
    return !matching_partner(matcher->matching, node_parent(node));
}

static void keep_at_depth(const Matcher *matcher, Nodes *nodes, size_t wanted)
{
    size_t kept = 0;
    EACH (node, nodes) {
        size_t depth = 0;
        for (const Node *above = *node; is_buried(matcher, above); above = node_parent(above))
            depth++;
        if (depth == wanted)
            nodes->items[kept++] = *node;
    }
    nodes->count = kept;
}

static void mark_rebracketed(const Matcher *matcher, const Nodes *other)
{
    EACH (node, other)
        if (matching_partner(matcher->matching, (*node)))
            matching_mark(matcher->matching, *node, MATCH_REBRACKETED);
}

static void list_sentences(Matcher *matcher, const Leftovers *leftovers, Nodes *nodes)
{
    EACH (leftover, leftovers)
        if (leftover->node->kind == NODE_SENTENCE)
            matcher_push(matcher, nodes, leftover->node);
}

static void pair_wrapped_blocks(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    Nodes before = {0}, after = {0};
    /* A break between paragraphs may have moved past them. */
    list_sentences(matcher, base, &before);
    list_sentences(matcher, other, &after);
    similar_pair(matcher, NULL, &before, &after, EVIDENCE_STRONG);
    mark_rebracketed(matcher, &after);
    for (size_t step = 2; step < (size_t)2 * MOVES_DEEPEST_SEARCH; step++) {
        const size_t wrapped = step % 2 ? 0 : step / 2, unwrapped = step % 2 ? step / 2 : 0;
        gather_all(matcher, base, unwrapped, WANT_BLOCKS, &before);
        if (!before.count)
            break;
        gather_all(matcher, other, wrapped, WANT_BLOCKS, &after);
        keep_at_depth(matcher, &before, unwrapped);
        keep_at_depth(matcher, &after, wrapped);
        similar_pair(matcher, NULL, &before, &after, EVIDENCE_STRONG);
        mark_rebracketed(matcher, &after);
    }
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
}

/* A few equal words prove something only if they are most of what was wrapped or unwrapped. */
static bool phrase_is_telling(const Matcher *matcher, const Node *base, const Node *other,
                              size_t length)
{
    const bool was_buried = is_buried(matcher, base), is_now_buried = is_buried(matcher, other);
    if (was_buried && is_now_buried && matcher->matching->base->format == FORMAT_XML)
        return false;
    return length >= WRAPS_SHORTEST_PHRASE ||
           (base->kind != NODE_SEPARATOR && (!was_buried || 2 * length >= base->list->count) &&
            (!is_now_buried || 2 * length >= other->list->count));
}

/* Whether only a changed word or two part some equal words from more that went the same way. */
static bool adjoins_phrase(const Nodes *before, const Nodes *after, const Offsets *matches,
                           Span run)
{
    const Node *from = before->items[run.start], *to = after->items[matches->items[run.start]];
    size_t count = 0;
    for (size_t i = run.start - min_size(run.start, WRAPS_SUPPORT_REACH);
         i < min_size(run.end + WRAPS_SUPPORT_REACH, matches->count); i++)
        count += matches->items[i] != NO_OFFSET && before->items[i]->list == from->list &&
                 after->items[matches->items[i]]->list == to->list && from->kind != NODE_SEPARATOR;
    return count >= WRAPS_SHORTEST_PHRASE &&
           2 * count >= min_size(to->list->count, (size_t)2 * WRAPS_SUPPORT_REACH) &&
           node_parent(from)->depth == node_parent(to)->depth &&
           slice_equal(node_name(node_parent(from)), node_name(node_parent(to)));
}

static void pair_wrapped_words(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    Nodes before = {0}, after = {0};
    Hashes a = {0}, b = {0};
    Offsets matches = {0};
    gather_all(matcher, base, MOVES_SHALLOW_SEARCH, WANT_WORDS, &before);
    gather_all(matcher, other, MOVES_SHALLOW_SEARCH, WANT_WORDS, &after);
    /* So many words were not wrapped or split, but written anew; passages.c finds what is left. */
    if (min_size(before.count, after.count) > WRAPS_MOST_WORDS)
        before.count = after.count = 0;
    bool ok = true;
    EACH (word, &before)
        ok = ok && ARRAY_PUSH(&a, node_hash(*word));
    EACH (word, &after)
        ok = ok && ARRAY_PUSH(&b, node_hash(*word));
    ok = ok && sequence_match(&a, &b, &matches);
    for (size_t start = 0, end = 1; ok && start < matches.count; start = end++) {
        const size_t first = matches.items[start];
        if (first >= after.count)
            continue;
        while (end < matches.count && matches.items[end] == first + (end - start))
            end++;
        const bool adjoins = adjoins_phrase(&before, &after, &matches, (Span){start, end});
        for (size_t i = start; i < end; i++) {
            Node *from = before.items[i], *to = after.items[matches.items[i]];
            if (adjoins || phrase_is_telling(matcher, from, to, end - start))
                matcher_pair(matcher, from, to);
        }
    }
    mark_rebracketed(matcher, &after);
    matcher->failed |= !ok;
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
    ARRAY_FREE(&a);
    ARRAY_FREE(&b);
    ARRAY_FREE(&matches);
}

static int by_zone(const void *a, const void *b)
{
    const Leftover *left = a, *right = b;
    const int order = compare_sizes(left->zone, right->zone);
    return order ? order : compare_sizes(left->node->span.start, right->node->span.start);
}

/* Takes the leftovers of `zone` from the front of `rest`. */
static Leftovers take_zone(Leftovers *rest, size_t zone)
{
    Leftovers taken = {rest->items, 0, 0};
    while (taken.count < rest->count && rest->items[taken.count].zone == zone)
        taken.count++;
    rest->items += taken.count;
    rest->count -= taken.count;
    return taken;
}

static bool is_flat_text(const Leftovers *leftovers, const List *list)
{
    EACH (leftover, leftovers)
        if (!node_is_wordlike(leftover->node) || leftover->node->list != list)
            return false;
    return true;
}

/* Pairs by `pair` in each zone that has leftovers on both sides. */
static void pair_in_zones(Matcher *matcher, Leftovers base, Leftovers other,
                          void (*pair)(Matcher *, const Leftovers *, const Leftovers *))
{
    while (base.count && other.count) {
        const size_t zone = min_size(base.items->zone, other.items->zone);
        const Leftovers before = take_zone(&base, zone), after = take_zone(&other, zone);
        if (!before.count || !after.count)
            continue;
        const List *from = before.items->node->list, *to = after.items->node->list;
        if (matching_partner(matcher->matching, from->owner) != to->owner ||
            !is_flat_text(&before, from) || !is_flat_text(&after, to))
            pair(matcher, &before, &after);
    }
}

static uint64_t by_id(Matcher *matcher, const List *siblings, Node *node)
{
    (void)siblings;
    return key_id_of(matcher->keys, node).hash;
}

static void pair_unless_renumbered(Matcher *matcher, Node *base, Node *other)
{
    Sketch before, after;
    node_traits(base, &before);
    node_traits(other, &after);
    if (!key_id_of(matcher->keys, base).counts || (!before.count && !after.count) ||
        sketch_likeness(&before, &after) >= LIKENESS_CLEAR)
        matcher_pair(matcher, base, other);
}

/* Of elements that hold the same words, one inside the other, the outermost stands for them. */
static uint64_t by_wording(Matcher *matcher, const List *siblings, Node *node)
{
    (void)siblings;
    if (node->kind != NODE_ELEMENT || matching_has(matcher->matching, node, MATCH_HOLDS))
        return 0;
    const uint64_t wording = node_wording(node, MOVES_FEWEST_WORDS_RETAGGED);
    const bool fills_parent = wording && is_buried(matcher, node) &&
                              node_list(node_parent(node), LIST_CONTENT)->count == 1;
    return fills_parent ? 0 : wording;
}

static uint64_t by_meaning_if_heavy(Matcher *matcher, const List *siblings, Node *node)
{
    (void)matcher;
    (void)siblings;
    return node_is_particular(node) ||
                   (node->kind == NODE_ELEMENT && node_wording(node, MOVES_FEWEST_WORDS_UNCHANGED))
               ? node_meaning(node)
               : 0;
}

static uint64_t by_meaning_if_large(Matcher *matcher, const List *siblings, Node *node)
{
    (void)matcher;
    (void)siblings;
    return node_weighs(node, MOVES_LIGHTEST_BURIED) ? node_meaning(node) : 0;
}

/* The index of the one sketch among `others` that is clearly the most like `own`. */
static size_t closest(const Node *node, const Sketch *own, const Nodes *others,
                      const Sketch *sketches)
{
    size_t found = NO_OFFSET;
    float best = LIKENESS_ANYWHERE;
    for (size_t i = 0; i < others->count && own->weight >= MOVES_LIGHTEST_EDITED; i++) {
        const Node *other = others->items[i];
        if (other->kind != node->kind || !slice_equal(node_name(other), node_name(node)))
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
    for (size_t i = 0; i < base->count + other->count; i++)
        node_sketch(i < base->count ? base->items[i] : other->items[i - base->count], &before[i]);
    for (size_t i = 0; i < base->count; i++) {
        Node *from = base->items[i];
        const size_t j = closest(from, &before[i], other, after);
        if (j == NO_OFFSET || closest(other->items[j], &after[j], base, before) != i)
            continue;
        const NodeKey old = key_of(matcher->keys, from->list, from);
        if ((!old.is_strong ||
             old.hash == key_of(matcher->keys, from->list, other->items[j]).hash) &&
            matching_is_free(matcher->matching, from) &&
            matching_is_free(matcher->matching, other->items[j]))
            matcher_guess(matcher, from, other->items[j]);
    }
    free(before);
}

static void pair_far_moves(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    static const struct {
        size_t base_levels, other_levels;
        Clue clue; /* without one, likeness decides */
    } searches[] = {
        {0, 0, {by_meaning_if_heavy, matcher_pair}},
        {0, MOVES_DEEPEST_SEARCH, {by_id, pair_unless_renumbered}},
        {MOVES_DEEPEST_SEARCH, 0, {by_id, pair_unless_renumbered}},
        {0, MOVES_DEEPEST_SEARCH, {by_meaning_if_heavy, matcher_pair}},
        {MOVES_DEEPEST_SEARCH, 0, {by_meaning_if_heavy, matcher_pair}},
        {0, 0, {NULL, NULL}},
        {0, MOVES_SHALLOW_SEARCH, {NULL, NULL}},
        {MOVES_SHALLOW_SEARCH, 0, {NULL, NULL}},
        {MOVES_DEEPEST_SEARCH, MOVES_DEEPEST_SEARCH, {by_meaning_if_large, matcher_pair}},
        {MOVES_DEEPEST_SEARCH, MOVES_DEEPEST_SEARCH, {by_wording, matcher_pair}},
    };
    Nodes before = {0}, after = {0};
    for (size_t i = 0; i < COUNT_OF(searches); i++) {
        gather_all(matcher, base, searches[i].base_levels, WANT_BLOCKS, &before);
        gather_all(matcher, other, before.count ? searches[i].other_levels : 0, WANT_BLOCKS,
                   &after);
        if (searches[i].clue.fingerprint)
            matcher_pair_unique(matcher, NULL, &before, &after, searches[i].clue);
        else
            pair_edited_moves(matcher, &before, &after);
    }
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
}

static void seek_passages(Matcher *matcher, const Leftovers *base, const Leftovers *other,
                          PassageUse use)
{
    Nodes before = {0}, after = {0};
    gather_all(matcher, base, use == PASSAGES_PAIR ? MOVES_DEEPEST_SEARCH : 0, WANT_WORDS, &before);
    if (before.count)
        gather_all(matcher, other,
                   use == PASSAGES_PAIR ? MOVES_DEEPEST_SEARCH : MOVES_SHALLOW_SEARCH, WANT_WORDS,
                   &after);
    passages_find(matcher, &before, &after, use);
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
}

/* Lets new pairs match their children, then lists what is left. False if nothing can move. */
static bool relist(Matcher *matcher, Leftovers *base, Leftovers *other)
{
    matcher_align_pending(matcher);
    size_t base_zone = 0, other_zone = 0;
    base->count = other->count = 0;
    if (matcher->failed)
        return false;
    find_leftovers(matcher, &matcher->matching->base->root, &base_zone, base);
    if (base->count)
        find_leftovers(matcher, &matcher->matching->other->root, &other_zone, other);
    ARRAY_SORT(base, by_zone);
    ARRAY_SORT(other, by_zone);
    return base->count && other->count;
}

static void pair_near_blocks(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    pair_in_zones(matcher, *base, *other, pair_wrapped_blocks);
}

static void release_stolen_words(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    seek_passages(matcher, base, other, PASSAGES_RELEASE);
}

static void pair_near_words(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    pair_in_zones(matcher, *base, *other, pair_wrapped_words);
}

static void pair_far_words(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    seek_passages(matcher, base, other, PASSAGES_PAIR);
}

void moves_match(Matcher *matcher)
{
    static void (*const steps[])(Matcher *, const Leftovers *, const Leftovers *) = {
        pair_near_blocks, pair_far_moves, release_stolen_words, pair_near_words, pair_far_words};
    Leftovers base = {0}, other = {0};
    size_t listed_at = NO_OFFSET;
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        if (listed_at != matcher->pairs && !relist(matcher, &base, &other))
            break;
        listed_at = matcher->pairs;
        steps[i](matcher, &base, &other);
    }
    ARRAY_FREE(&base);
    ARRAY_FREE(&other);
}
