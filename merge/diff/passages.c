/* Seed and extend, as in the alignment of genes. A few words in a row that each version has just
 * once among its free words are a seed, and the passage grows from it for as long as the words
 * are equal. The shortcut is that it never steps over a changed word: what follows one needs a
 * seed of its own. */
#include "merge/diff/passages.h"

#include "merge/diff/tuning.h"
#include "merge/diff/unique.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"

static bool closes_sentence(const Node *word)
{
    return word->kind == NODE_WORD && scan_ends_sentence(node_text(word));
}

static bool opens_sentence(const Node *word)
{
    return word->list->is_prose && (!node_index(word) || closes_sentence(word - 1));
}

/* A hash of the PASSAGE_SEED_WORDS words that start here, or of a short sentence. It is 0 unless
 * they are neighbours in one list. */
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
        matcher->failed |= seed && !unique_note(seeds, seed, i + 1);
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
    Node *released[PASSAGE_MOST_RELEASED];
    size_t count = 0;
    for (; continues(matcher, base, other);
         base = neighbour(base, way), other = neighbour(other, way)) {
        if (!matching_partner(matcher->matching, base))
            continue;
        if (count == PASSAGE_MOST_RELEASED || !node_is_wordlike(base))
            return;
        released[count++] = base;
    }
    for (size_t i = 0; i < count; i++)
        matching_unpair(matcher->matching, released[i]);
    matcher->pairs += count;
}

/* Within one parent, words that changed places were rewritten, unless they are whole sentences. */
static void pair_passage(Matcher *matcher, Node *base, Node *other, bool keeps_parent)
{
    size_t length = 0, words = 0;
    size_t sentences = 0; /* the length up to the end of the last complete one */
    for (Node *from = base, *to = other;
         continues(matcher, from, to) && matching_is_free(matcher->matching, from);
         from = neighbour(from, FORWARDS), to = neighbour(to, FORWARDS), length++)
        words += from->kind != NODE_SEPARATOR;
    const size_t factor =
        unicode_is_unspaced(utf8_read(node_text(base), 0).code) ? PASSAGE_UNSPACED_FACTOR : 1;
    for (size_t i = factor * PASSAGE_SHORTEST_SENTENCE; i <= length; i++)
        if (closes_sentence(base + i - 1) && opens_sentence(base) && opens_sentence(other))
            sentences = i;
    if (keeps_parent || words < factor * PASSAGE_SHORTEST_FRAGMENT)
        length = sentences;
    for (size_t i = 0; i < length; i++)
        matcher_pair(matcher, base + i, other + i);
}

void passages_find(Matcher *matcher, const Nodes *base, const Nodes *other, PassageUse use)
{
    Table before = {0}, after = {0};
    const Node *last_from = NULL, *last_to = NULL; /* the latest seed */
    index_seeds(matcher, other, &after);
    if (after.count)
        index_seeds(matcher, base, &before);
    for (size_t i = 0; before.count && i < base->count && !matcher->failed; i++) {
        const uint64_t seed = seed_at(base, i);
        const size_t found = seed ? unique_find(&after, seed) : 0;
        if (!found || !unique_find(&before, seed))
            continue;
        Node *from = base->items[i], *to = other->items[found - 1];
        const bool is_same_passage =
            last_from && last_from->list == from->list && last_to->list == to->list &&
            from - last_from == to - last_to && from - last_from <= PASSAGE_SEED_STEP;
        last_from = from;
        last_to = to;
        const bool keeps_parent =
            matching_partner(matcher->matching, node_parent(from)) == node_parent(to);
        if ((is_same_passage && !opens_sentence(from)) ||
            node_parent(from)->kind != node_parent(to)->kind ||
            (keeps_parent && use != PASSAGES_PAIR))
            continue;
        if (use == PASSAGES_PAIR)
            pair_passage(matcher, from, to, keeps_parent);
        for (Direction way = BACKWARDS; use == PASSAGES_RELEASE && way <= FORWARDS; way++)
            release_around(matcher, from, to, way);
    }
    table_free(&before);
    table_free(&after);
}
