/* What was only wrapped or split keeps its zone (leftovers.h), so each zone is searched by
 * itself, and weaker evidence will do than for a move. Blocks are aligned by likeness with those
 * some levels deeper in the other version, nearest level first. Words are aligned as two flat
 * sequences, whatever their parents, and a run of equal ones is kept if it is too long for
 * chance.
 *
 * The shortcut is that blocks are sought wrapped or unwrapped, not both: one that went from a
 * deleted wrapper into a new one is left to far_moves.c. */
#include "merge/diff/wraps.h"

#include "merge/diff/sequence.h"
#include "merge/diff/similar.h"
#include "merge/diff/tuning.h"

static void keep_at_depth(const Matcher *matcher, Nodes *nodes, size_t wanted)
{
    size_t kept = 0;
    EACH (node, nodes) {
        size_t depth = 0;
        for (const Node *above = *node; leftovers_is_buried(matcher, above);
             above = node_parent(above))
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

/* Aligns the blocks that are buried so deep in each version. Returns whether the base has any down
 * to that depth. */
static bool pair_at_depths(Matcher *matcher, const Leftovers *base, size_t base_depth,
                           const Leftovers *other, size_t other_depth)
{
    Nodes before = {0}, after = {0};
    leftovers_gather(matcher, base, base_depth, GATHER_BLOCKS, &before);
    const bool has_blocks = before.count > 0;
    if (has_blocks) {
        leftovers_gather(matcher, other, other_depth, GATHER_BLOCKS, &after);
        keep_at_depth(matcher, &before, base_depth);
        keep_at_depth(matcher, &after, other_depth);
        similar_pair(matcher, NULL, &before, &after, EVIDENCE_STRONG);
        mark_rebracketed(matcher, &after);
    }
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
    return has_blocks;
}

static void pair_wrapped_blocks(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    Nodes before = {0}, after = {0};
    /* A break between paragraphs may have moved past them. */
    list_sentences(matcher, base, &before);
    list_sentences(matcher, other, &after);
    similar_pair(matcher, NULL, &before, &after, EVIDENCE_STRONG);
    mark_rebracketed(matcher, &after);
    for (size_t depth = 1; depth < MOVES_DEEPEST_SEARCH; depth++)
        if (!pair_at_depths(matcher, base, 0, other, depth) ||
            !pair_at_depths(matcher, base, depth, other, 0))
            break;
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
}

static bool is_large_share(size_t part, size_t all)
{
    return WRAPS_WORDS_PER_EQUAL * part >= all;
}

/* A few equal words prove something only if they are much of what was wrapped or unwrapped. */
static bool phrase_is_telling(const Matcher *matcher, const Node *base, const Node *other,
                              size_t length)
{
    const bool was_buried = leftovers_is_buried(matcher, base),
               is_now_buried = leftovers_is_buried(matcher, other);
    if (was_buried && is_now_buried && matcher->matching->base->format == FORMAT_XML)
        return false;
    const bool fills_old_wrapper = !was_buried || is_large_share(length, base->list->count);
    const bool fills_new_wrapper = !is_now_buried || is_large_share(length, other->list->count);
    return length >= WRAPS_SHORTEST_PHRASE ||
           (base->kind != NODE_SEPARATOR && fills_old_wrapper && fills_new_wrapper);
}

/* Whether only a changed word or two part some equal words from more that went the same way. */
static bool adjoins_phrase(const Nodes *before, const Nodes *after, const Offsets *matches,
                           Span run)
{
    const Node *from = before->items[run.start], *to = after->items[matches->items[run.start]];
    const Span around = {run.start - min_size(run.start, WRAPS_SUPPORT_REACH),
                         min_size(run.end + WRAPS_SUPPORT_REACH, matches->count)};
    size_t count = 0; /* of the words around it that went between the same two lists */
    if (from->kind == NODE_SEPARATOR)
        return false;
    for (size_t i = around.start; i < around.end; i++)
        count += matches->items[i] != NO_OFFSET && before->items[i]->list == from->list &&
                 after->items[matches->items[i]]->list == to->list;
    const size_t in_reach = min_size(to->list->count, (size_t)2 * WRAPS_SUPPORT_REACH);
    const Node *old_parent = node_parent(from), *new_parent = node_parent(to);
    const bool is_split_or_join = old_parent->depth == new_parent->depth &&
                                  slice_equal(node_name(old_parent), node_name(new_parent));
    return count >= WRAPS_SHORTEST_PHRASE && is_large_share(count, in_reach) && is_split_or_join;
}

static void pair_wrapped_words(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    Nodes before = {0}, after = {0};
    Hashes a = {0}, b = {0};
    Offsets matches = {0};
    leftovers_gather(matcher, base, MOVES_SHALLOW_SEARCH, GATHER_WORDS, &before);
    leftovers_gather(matcher, other, MOVES_SHALLOW_SEARCH, GATHER_WORDS, &after);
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
        /* Words within one pair of lists were aligned as siblings already. */
        const bool is_plain_edit = matching_partner(matcher->matching, from->owner) == to->owner &&
                                   is_flat_text(&before, from) && is_flat_text(&after, to);
        if (!is_plain_edit)
            pair(matcher, &before, &after);
    }
}

void wraps_pair_blocks(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    pair_in_zones(matcher, *base, *other, pair_wrapped_blocks);
}

void wraps_pair_words(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    pair_in_zones(matcher, *base, *other, pair_wrapped_words);
}
