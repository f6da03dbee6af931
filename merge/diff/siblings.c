/* Two lists of children are matched in passes, each on what the earlier ones left:
 *   1. Numbers in a row or a grid, by their position.
 *   2. Equal items, from both ends.
 *   3. Blocks, in any order, by a series of clues: a clue pairs two nodes if they alone have
 *      some value, such as their bytes or their key (pair_blocks). This is the idea of Heckel's
 *      diff.
 *   4. Words, by a longest common subsequence around the pairs so far.
 *   5. Blocks between two stable pairs, by likeness (similar.c).
 *
 * The shortcut is pass 2, which takes equal items in equal places on trust. Among repeated items
 * that may be the wrong one, and doubts.c marks those. */
#include "merge/diff/siblings.h"

#include "merge/diff/likeness.h"
#include "merge/diff/rewrite.h"
#include "merge/diff/sequence.h"
#include "merge/diff/shortcuts.h"
#include "merge/diff/similar.h"
#include "merge/diff/traits.h"
#include "merge/diff/tuning.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

static bool can_pair_as_equal(const Matcher *matcher, const Node *base, const Node *other)
{
    return !matching_partner(matcher->matching, base) &&
           !matching_partner(matcher->matching, other) && base->kind == other->kind &&
           slice_equal(node_text(base), node_text(other));
}

static bool pair_if_equal(Matcher *matcher, Node *base, Node *other)
{
    if (can_pair_as_equal(matcher, base, other))
        matcher_pair(matcher, base, other);
    return matching_partner(matcher->matching, base) == other;
}

/* Whether a long run of equal items, not all alike, starts here. */
static bool starts_run_in_step(const Matcher *matcher, const List *base, const List *other,
                               Hunk rest)
{
    if (min_size(span_size(rest.a), span_size(rest.b)) < SIBLINGS_RUN_IN_STEP)
        return false;
    const Node *from = &base->items[rest.a.start], *to = &other->items[rest.b.start];
    for (size_t i = 0; i < SIBLINGS_RUN_IN_STEP; i++)
        if (!can_pair_as_equal(matcher, from + i, to + i) ||
            (i && slice_equal(node_text(from), node_text(from + i))))
            return false;
    return true;
}

/* Steps over a small change to where the lists agree again, if they do. */
static bool skip_small_change(const Matcher *matcher, const List *base, const List *other,
                              Hunk *rest)
{
    const size_t farthest =
        span_size(rest->a) > SIBLINGS_LONG_LIST ? SIBLINGS_FAR_LOOKAHEAD : SIBLINGS_LOOKAHEAD;
    for (size_t skipped = 1; skipped <= farthest; skipped++) {
        for (size_t deleted = 0; deleted <= skipped; deleted++) {
            Hunk ahead = *rest;
            ahead.a.start = min_size(ahead.a.start + deleted, ahead.a.end);
            ahead.b.start = min_size(ahead.b.start + skipped - deleted, ahead.b.end);
            if (starts_run_in_step(matcher, base, other, ahead)) {
                *rest = ahead;
                return true;
            }
        }
    }
    return false;
}

/* Pairs equal items from both ends, which leaves little to hash even in a list of millions. */
static void pair_equal_ends(Matcher *matcher, const List *base, const List *other)
{
    Hunk rest = {{0, base->count}, {0, other->count}};
    do {
        while (span_size(rest.a) && span_size(rest.b) &&
               pair_if_equal(matcher, &base->items[rest.a.start], &other->items[rest.b.start])) {
            rest.a.start++;
            rest.b.start++;
        }
    } while (!matcher->failed && skip_small_change(matcher, base, other, &rest));
    while (span_size(rest.a) && span_size(rest.b) &&
           pair_if_equal(matcher, &base->items[rest.a.end - 1], &other->items[rest.b.end - 1])) {
        rest.a.end--;
        rest.b.end--;
    }
}

static void collect_free(Matcher *matcher, const List *list, Span range, Nodes *nodes)
{
    nodes->count = 0;
    for (size_t i = range.start; i < range.end; i++)
        if (!matching_partner(matcher->matching, &list->items[i]))
            matcher_push(matcher, nodes, &list->items[i]);
}

static uint64_t by_bytes(Matcher *matcher, const List *siblings, Node *node)
{
    (void)matcher;
    (void)siblings;
    return node_is_wordlike(node) ? 0 : node_hash(node);
}

/* Whether a large node starts so much like `other`, and so unlike its own neighbours, that there is
 * no need to read on. */
static bool starts_alike(const Node *base, const Node *other)
{
    const Slice text = node_text(base),
                start = slice_cut(text, 0, min_size(text.size, SIBLINGS_TELLING_START));
    if (text.size < SIBLINGS_LEAST_JUDGED_BY_START ||
        slice_common_prefix(start, node_text(other)) < SIBLINGS_TELLING_START)
        return false;
    const Slice second_half = slice_from(start, SIBLINGS_TELLING_START / 2);
    const size_t index = node_index(base);
    /* The sibling before it, and the one after. */
    for (size_t i = index ? index - 1 : 1; i <= index + 1 && i < base->list->count; i += 2) {
        const Slice near = node_text(&base->list->items[i]);
        const Slice searched = slice_cut(near, 0, min_size(near.size, SIBLINGS_NEIGHBOUR_SEARCHED));
        if (slice_find(searched, 0, second_half) < searched.size)
            return false;
    }
    return true;
}

static void pair_if_starts_alike(Matcher *matcher, Node *base, Node *other)
{
    if (starts_alike(base, other))
        matcher_pair(matcher, base, other);
}

static uint64_t by_identifying_key(Matcher *matcher, const List *siblings, Node *node)
{
    const NodeKey key = key_of(matcher->keys, siblings, node);
    return key.is_strong && !key.is_serial ? key.hash : 0;
}

static uint64_t by_content_beside_serial(Matcher *matcher, const List *siblings, Node *node)
{
    return node->kind == NODE_ELEMENT && key_of(matcher->keys, siblings, node).is_serial
               ? key_meaning_without(matcher->keys, siblings, node)
               : 0;
}

/* The first words in a record with a serial key, such as the title of a numbered section. */
static uint64_t by_heading(Matcher *matcher, const List *siblings, Node *node)
{
    const Slice text = node_text(node);
    if (node->kind != NODE_ELEMENT || !key_of(matcher->keys, siblings, node).is_serial)
        return 0;
    for (size_t at = 0; at < min_size(text.size, SIBLINGS_FARTHEST_HEADING);) {
        const size_t start = scan_markup(text, at).end;
        at = slice_find_byte(text, start, '<');
        const Slice words = text_trim_space(slice_cut(text, start, at));
        if (words.size)
            return likeness_text_is_numbers(words) || likeness_value_is_serial(words)
                       ? 0
                       : slice_hash(words) | 1;
    }
    return 0;
}

/* A key and a heading that agree outweigh content that went to a sibling. */
static void pair_if_same_key(Matcher *matcher, Node *base, Node *other)
{
    if (key_of(matcher->keys, base->list, base).hash ==
        key_of(matcher->keys, base->list, other).hash)
        matcher_pair(matcher, base, other);
}

static uint64_t by_any_key(Matcher *matcher, const List *siblings, Node *node)
{
    return key_of(matcher->keys, siblings, node).hash;
}

static uint64_t by_meaning(Matcher *matcher, const List *siblings, Node *node)
{
    (void)matcher;
    (void)siblings;
    return node_is_wordlike(node) ? 0 : likeness_meaning(node);
}

/* Among blocks, the only <title> of one version is the only <title> of the other. */
static uint64_t by_sole_name(Matcher *matcher, const List *siblings, Node *node)
{
    (void)matcher;
    if (node->kind != NODE_ELEMENT || siblings->has_words ||
        node->list->count > SIBLINGS_MOST_FOR_SOLE_NAME)
        return 0;
    EACH (sibling, node->list)
        if (sibling != node && slice_equal(node_name(sibling), node_name(node)))
            return 0;
    return slice_hash(node_name(node)) | 1;
}

static void pair_only_namesakes(Matcher *matcher, Node *base, Node *other)
{
    const NodeKey key = key_of(matcher->keys, base->list, base);
    const bool is_rekeyed = key.is_strong && base->depth > 1 &&
                            key.hash != key_of(matcher->keys, base->list, other).hash;
    (is_rekeyed ? matcher_guess : matcher_pair)(matcher, base, other);
}

/* One that shares nothing with its namesake waits: it may turn up elsewhere. */
static void pair_only_namesakes_if_alike(Matcher *matcher, Node *base, Node *other)
{
    if (base->depth > 1 && !starts_alike(base, other) && likeness_is_distinctive(base)) {
        const float likeness = likeness_of_nodes(base, other);
        if (likeness < LIKENESS_WEAK || similar_one_wraps_other(matcher, base, other, likeness))
            return;
    }
    pair_only_namesakes(matcher, base, other);
}

static bool has_repeats(Matcher *matcher, const List *list)
{
    Table seen = {0};
    bool repeats = false;
    for (size_t i = 0; i < list->count && !repeats; i++) {
        Node *item = &list->items[i];
        repeats = item->kind != NODE_SEPARATOR && table_get(&seen, node_hash(item));
        matcher->failed |= !table_set(&seen, node_hash(item), 1);
    }
    table_free(&seen);
    return repeats;
}

/* In a row or a grid of numbers, a value is known by its position. Equal values prove nothing, so
 * where positions have shifted among such, all is in doubt. */
static void align_numbers(Matcher *matcher, const List *base, const List *other)
{
    const Slice before = slice_span(base->tree->text, base->span),
                after = slice_span(other->tree->text, other->span);
    if (base->count < 2 || !other->count || base->items->kind == NODE_PARAGRAPH ||
        base->tree->format > FORMAT_TEXT || !likeness_text_is_numbers(before) ||
        !likeness_text_is_numbers(after))
        return;
    const bool repeats = has_repeats(matcher, base) || has_repeats(matcher, other);
    if (base->count != other->count) {
        const Slice was = text_trim_space(before), is = text_trim_space(after);
        const bool differs_only_at_end =
            slice_common_prefix(was, is) == min_size(was.size, is.size);
        if (repeats && !differs_only_at_end)
            matching_mark(matcher->matching, base->owner, MATCH_DOUBTFUL);
        return;
    }
    /* Several lines of different numbers are a list, whose values identify themselves. */
    if (!repeats && slice_has_byte(text_trim_space(before), '\n'))
        return;
    for (size_t i = 0; i < base->count; i++)
        if (base->items[i].kind == other->items[i].kind &&
            matching_is_free(matcher->matching, &base->items[i]) &&
            matching_is_free(matcher->matching, &other->items[i]))
            matcher_pair(matcher, &base->items[i], &other->items[i]);
}

/* Two partners get a value of their own, so that words are aligned around them. A free block
 * gets one that nothing has, unless `with_repeats`. Such values are even, and node_hash is odd. */
static uint64_t sequence_value(const Matcher *matcher, Node *node, bool with_repeats)
{
    const Node *partner = matching_partner(matcher->matching, node);
    if (partner)
        return hash_mix((uintptr_t)node ^ (uintptr_t)partner, 1) & ~(uint64_t)1;
    if (node_is_wordlike(node) || with_repeats)
        return node_hash(node);
    return hash_mix((uintptr_t)node, 2) & ~(uint64_t)1;
}

static void pair_in_sequence(Matcher *matcher, const Stretch *stretch, bool with_repeats)
{
    Node *base = stretch->base->items + stretch->before.start;
    Node *other = stretch->other->items + stretch->after.start;
    Hashes a = {0}, b = {0};
    Offsets matches = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < span_size(stretch->before); i++)
        ok = ARRAY_PUSH(&a, sequence_value(matcher, &base[i], with_repeats));
    for (size_t i = 0; ok && i < span_size(stretch->after); i++)
        ok = ARRAY_PUSH(&b, sequence_value(matcher, &other[i], with_repeats));
    ok = ok && sequence_match(&a, &b, &matches);
    for (size_t i = 0; ok && i < matches.count; i++)
        if (matches.items[i] != NO_OFFSET)
            (void)pair_if_equal(matcher, &base[i], &other[matches.items[i]]);
    matcher->failed |= !ok;
    ARRAY_FREE(&a);
    ARRAY_FREE(&b);
    ARRAY_FREE(&matches);
}

static bool has_wordlike(const Nodes *nodes)
{
    EACH (node, nodes)
        if (node_is_wordlike(*node))
            return true;
    return false;
}

/* From the surest evidence to the weakest. A serial key alone comes last, since it may have been
 * renumbered. */
static void pair_blocks(Matcher *matcher, const List *base, Nodes *before, Nodes *after)
{
    static const Clue clues[] = {{by_identifying_key, matcher_pair},
                                 {by_any_key, pair_if_starts_alike},
                                 {by_content_beside_serial, matcher_guess},
                                 {by_heading, pair_if_same_key},
                                 {by_sole_name, pair_only_namesakes_if_alike}};
    matcher_pair_unique(matcher, base, before, after, (Clue){by_bytes, matcher_pair});
    shortcuts_pair_near_copies(matcher, base, before, after);
    for (size_t i = 0; i < COUNT_OF(clues); i++)
        matcher_pair_unique(matcher, base, before, after, clues[i]);
    rewrite_note_unexplained(matcher, before, after);
    if (!matcher->matching->is_rewrite)
        matcher_pair_unique(matcher, base, before, after, (Clue){by_meaning, matcher_pair});
    traits_pair(matcher, base, before, after);
    matcher_pair_unique(matcher, base, before, after, (Clue){by_any_key, matcher_guess});
}

static bool has_block(const Nodes *nodes)
{
    EACH (node, nodes)
        if (!node_is_wordlike(*node))
            return true;
    return false;
}

/* What two lists had left when the clues were done: nothing unless both had something. */
typedef enum { LEFT_NOTHING, LEFT_WORDS, LEFT_BLOCKS } Remainder;

static Remainder align_lists(Matcher *matcher, const List *base, const List *other)
{
    const Stretch all = {base, other, {0, base->count}, {0, other->count}, false};
    Nodes before = {0}, after = {0};
    if (!base->count || !other->count)
        return LEFT_NOTHING;
    align_numbers(matcher, base, other);
    pair_equal_ends(matcher, base, other);
    collect_free(matcher, base, all.before, &before);
    collect_free(matcher, other, all.after, &after);
    if (has_block(&before) && has_block(&after))
        pair_blocks(matcher, base, &before, &after);
    /* A guess in a rewrite conflicts as one unit, so its words are not worth matching. */
    const bool is_rewritten_guess = matcher->matching->is_rewrite &&
                                    matching_has(matcher->matching, base->owner, MATCH_DOUBTFUL);
    if (has_wordlike(&before) && has_wordlike(&after) && !is_rewritten_guess)
        pair_in_sequence(matcher, &all, false);
    const bool has_leftovers = before.count && after.count;
    const Remainder kind = has_block(&before) ? LEFT_BLOCKS : LEFT_WORDS;
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
    matching_settle_order(matcher->matching, base, other, NULL);
    for (Stretch stretch = {.base = base, .other = other};
         has_leftovers && matching_next_stretch(matcher->matching, &stretch);)
        if (span_size(stretch.before) * span_size(stretch.after) >
            (size_t)SIBLINGS_LONG_STRETCH * SIBLINGS_LONG_STRETCH)
            pair_in_sequence(matcher, &stretch, true);
    return has_leftovers ? kind : LEFT_NOTHING;
}

void siblings_align_leftovers(Matcher *matcher, Node *base, Evidence evidence)
{
    Stretch stretch = {.base = node_list(base, LIST_CONTENT),
                       .other = node_list(matching_partner(matcher->matching, base), LIST_CONTENT)};
    Nodes before = {0}, after = {0};
    const size_t pairs = matcher->pairs;
    matching_settle_order(matcher->matching, stretch.base, stretch.other, NULL);
    while (matching_next_stretch(matcher->matching, &stretch)) {
        if (!span_size(stretch.before) || !span_size(stretch.after))
            continue;
        collect_free(matcher, stretch.base, stretch.before, &before);
        collect_free(matcher, stretch.other, stretch.after, &after);
        if (evidence == EVIDENCE_WEAK)
            matcher_pair_unique(matcher, stretch.base, &before, &after,
                                (Clue){by_sole_name, pair_only_namesakes});
        if (!matcher->matching->is_rewrite)
            similar_pair(matcher, stretch.base, &before, &after, evidence);
        else if (evidence == EVIDENCE_WEAK)
            rewrite_pair_in_place(matcher, &before, &after);
    }
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
    if (matcher->pairs != pairs)
        matching_settle_order(matcher->matching, stretch.base, stretch.other, NULL);
}

static void align_children(Matcher *matcher, Node *base)
{
    Node *other = matching_partner(matcher->matching, base);
    if (!matcher_open(matcher, base) || !matcher_open(matcher, other))
        return;
    (void)align_lists(matcher, node_list(base, LIST_ATTRIBUTES), node_list(other, LIST_ATTRIBUTES));
    const Remainder left =
        align_lists(matcher, node_list(base, LIST_CONTENT), node_list(other, LIST_CONTENT));
    if (left == LEFT_BLOCKS)
        siblings_align_leftovers(matcher, base, EVIDENCE_STRONG);
    if (left != LEFT_NOTHING)
        matcher_push(matcher, &matcher->unsettled, base);
}

void siblings_align_pending(Matcher *matcher)
{
    const Nodes *changed = &matcher->matching->changed;
    while (matcher->aligned < changed->count && !matcher->failed) {
        Node *node = changed->items[matcher->aligned++];
        if (!node_is_leaf(node))
            align_children(matcher, node);
    }
}
