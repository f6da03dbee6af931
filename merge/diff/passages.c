#include "merge/diff/passages.h"

#include "merge/diff/tuning.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"

#define REPEATED SIZE_MAX

static bool closes_sentence(const Node *word)
{
    return word->kind == NODE_WORD && scan_ends_sentence(node_text(word));
}

static bool opens_sentence(const Node *word)
{
    return word->list->is_prose && (!node_index(word) || closes_sentence(word - 1));
}

/* 0 unless so many siblings start here that are words, with or without separators. A short sentence
 * will do. */
static uint64_t seed_at(const Nodes *words, size_t index)
{
    uint64_t seed = 0;
    size_t length = 0;
    for (size_t i = index; i < words->count && length < PASSAGE_SEED_WORDS; i++) {
        if (words->items[i] != words->items[index] + (i - index) ||
            words->items[index]->kind == NODE_SEPARATOR)
            return 0;
        length += words->items[i]->kind != NODE_SEPARATOR;
        seed = hash_mix(seed, node_hash(words->items[i]));
        if (length == PASSAGE_SHORTEST_SENTENCE && closes_sentence(words->items[i]) &&
            opens_sentence(words->items[index]))
            return seed | 1;
    }
    return length == PASSAGE_SEED_WORDS ? seed | 1 : 0;
}

static void index_seeds(Matcher *matcher, const Nodes *words, Table *seeds)
{
    for (size_t i = 0; i < words->count && !matcher->failed; i++) {
        const uint64_t seed = seed_at(words, i);
        size_t *slot = seed ? table_at(seeds, seed) : NULL;
        matcher->failed |= seed && !slot;
        if (slot)
            *slot = *slot ? REPEATED : i + 1;
    }
}

static Node *neighbour(Node *node, Direction way)
{
    if (way == FORWARDS)
        return node_index(node) + 1 < node->list->count ? node + 1 : NULL;
    return node_index(node) ? node - 1 : NULL;
}

static bool continues(const Matcher *matcher, const Node *base, const Node *other)
{
    return base && other && base->kind == other->kind &&
           matching_is_free(matcher->matching, other) &&
           slice_equal(node_text(base), node_text(other));
}

/* A common word or two beside the passage were matched with their like by chance. */
static void release_around(Matcher *matcher, Node *base, Node *other, Direction way)
{
    Node *stolen[PASSAGE_MOST_RELEASED];
    size_t count = 0;
    for (; continues(matcher, base, other);
         base = neighbour(base, way), other = neighbour(other, way)) {
        if (!matching_partner(matcher->matching, base))
            continue;
        if (count == PASSAGE_MOST_RELEASED || !node_is_wordlike(base))
            return;
        stolen[count++] = base;
    }
    for (size_t i = 0; i < count; i++)
        matching_unpair(matcher->matching, stolen[i]);
    matcher->pairs += count;
}

/* Within one parent, words that changed places were rewritten, unless they are whole sentences. */
static void pair_passage(Matcher *matcher, Node *base, Node *other, bool is_near)
{
    size_t length = 0, words = 0, sentences = 0;
    for (Node *from = base, *to = other;
         continues(matcher, from, to) && matching_is_free(matcher->matching, from);
         from = neighbour(from, FORWARDS), to = neighbour(to, FORWARDS), length++)
        words += from->kind != NODE_SEPARATOR;
    /* Where each character is a word, more of them are needed to say as much. */
    const size_t weight =
        unicode_is_unspaced(utf8_read(node_text(base), 0).code) ? PASSAGE_UNSPACED_FACTOR : 1;
    for (size_t i = weight * PASSAGE_SHORTEST_SENTENCE; i <= length; i++)
        if (closes_sentence(base + i - 1) && opens_sentence(base) && opens_sentence(other))
            sentences = i;
    if (is_near || words < weight * PASSAGE_SHORTEST_FRAGMENT)
        length = sentences;
    for (size_t i = 0; i < length; i++)
        matcher_pair(matcher, base + i, other + i);
}

void passages_find(Matcher *matcher, const Nodes *base, const Nodes *other, PassageUse use)
{
    Table before = {0}, after = {0};
    const Node *last[2] = {NULL, NULL};
    index_seeds(matcher, other, &after);
    if (after.count)
        index_seeds(matcher, base, &before);
    for (size_t i = 0; before.count && i < base->count && !matcher->failed; i++) {
        const uint64_t seed = seed_at(base, i);
        const size_t found = seed ? table_get(&after, seed) : 0;
        if (!found || found == REPEATED || table_get(&before, seed) == REPEATED)
            continue;
        Node *from = base->items[i], *to = other->items[found - 1];
        const bool is_known = last[0] && last[0]->list == from->list && last[1]->list == to->list &&
                              from - last[0] == to - last[1] && from - last[0] <= PASSAGE_SEED_STEP;
        last[0] = from;
        last[1] = to;
        const bool is_near =
            matching_partner(matcher->matching, node_parent(from)) == node_parent(to);
        if ((is_known && !opens_sentence(from)) ||
            node_parent(from)->kind != node_parent(to)->kind || (is_near && use != PASSAGES_PAIR))
            continue;
        if (use == PASSAGES_PAIR)
            pair_passage(matcher, from, to, is_near);
        for (Direction way = BACKWARDS; use == PASSAGES_RELEASE && way <= FORWARDS; way++)
            release_around(matcher, from, to, way);
    }
    table_free(&before);
    table_free(&after);
}
