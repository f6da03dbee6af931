/* Each changed pair seeks its new words in the base, and its old ones in the other version. To hash
 * all the words of every node would cost more than the matching, so nodes are first sifted by how
 * they start and end. */
#include "merge/diff/wordings.h"

#include "merge/diff/likeness.h"
#include "merge/diff/near_copies.h"
#include "merge/diff/tuning.h"
#include "merge/diff/unique.h"

typedef struct {
    Matching *matching;
    const Tree *tree; /* that is searched */
    /* The pairs, numbered from 1 in Matching.changed, by their nodes in the tree not searched. */
    Table by_ends, by_wording;
    uint64_t names;    /* a Bloom filter of their names */
    bool has_wordings; /* by_wording is filled, which is put off until ends are ambiguous */
    size_t searched;
} Search;

static bool can_tell(const Node *node)
{
    const size_t size = span_size(node->span);
    return size >= WORDINGS_LEAST_SIZE && size <= WORDINGS_LARGEST_SIZE &&
           (node_is_block(node) || node->kind == NODE_PARAGRAPH || node->kind == NODE_SENTENCE);
}

static uint64_t with_name(const Node *node, uint64_t hash)
{
    return hash ? hash_mix(hash, slice_hash(node_name(node)) + node->kind) | 1 : 0;
}

static uint64_t name_bit(const Node *node)
{
    return (uint64_t)1 << slice_hash(node_name(node)) % 64;
}

static uint64_t telling_wording(const Node *node)
{
    return can_tell(node) ? with_name(node, likeness_wording(node, WORDINGS_FEWEST_WORDS)) : 0;
}

static uint64_t ends_of(const Node *node)
{
    const TextEnds ends =
        node_is_block(node) ? near_copy_ends(node, NEAR_COPY_SIFTING_END) : (TextEnds){0};
    return with_name(node, hash_mix(ends.first, ends.last) | 1);
}

static const Node *node_of_pair(const Search *search, size_t number, bool is_in_base)
{
    const Node *base = search->matching->changed.items[number - 1];
    /* A leaf that was unpaired is still listed. */
    return is_in_base || node_is_leaf(base) ? base : matching_partner(search->matching, base);
}

/* A pair's node in the tree that is searched. */
static const Node *own_node(const Search *search, size_t number)
{
    return node_of_pair(search, number, search->tree == search->matching->base);
}

/* Its other node, whose words are sought. */
static const Node *sought_node(const Search *search, size_t number)
{
    return node_of_pair(search, number, search->tree != search->matching->base);
}

static void index_ends(Search *search)
{
    const Matching *matching = search->matching;
    for (size_t number = 1; number <= matching->changed.count; number++) {
        const Node *sought = sought_node(search, number);
        if (!can_tell(sought))
            continue;
        search->names |= name_bit(sought);
        search->matching->failed |= !unique_note(&search->by_ends, ends_of(sought), number);
    }
}

/* 0 if the pair has kept its words. */
static uint64_t sought_wording(const Search *search, size_t number)
{
    const uint64_t wording = telling_wording(sought_node(search, number));
    return wording && wording != telling_wording(own_node(search, number)) ? wording : 0;
}

static size_t find_by_wording(Search *search, uint64_t wording)
{
    const Matching *matching = search->matching;
    for (size_t number = 1; !search->has_wordings && number <= matching->changed.count; number++) {
        const uint64_t sought = sought_wording(search, number);
        search->matching->failed |= sought && !table_set(&search->by_wording, sought, number);
    }
    search->has_wordings = true;
    return table_get(&search->by_wording, wording);
}

/* Doubts the pair whose words this node has, unless the node had them all along. */
static void check_node(Search *search, const Node *node)
{
    Matching *matching = search->matching;
    size_t number = table_get(&search->by_ends, ends_of(node));
    if (!number || (number != UNIQUE_REPEATED && own_node(search, number) == node))
        return;
    const uint64_t wording = telling_wording(node);
    const Node *partner = matching_partner(matching, node);
    if (!wording || (partner && telling_wording(partner) == wording))
        return;
    if (number == UNIQUE_REPEATED)
        number = find_by_wording(search, wording);
    else if (sought_wording(search, number) != wording)
        return;
    const Node *own = number ? own_node(search, number) : node;
    if (!node_within(node, own) && !node_within(own, node))
        matching_mark(matching, own, MATCH_DOUBTFUL);
}

static bool has_inner_markup(const Node *node)
{
    const Slice text = node_text(node);
    return !node_is_block(node) || !slice_has_at(text, slice_find_byte(text, 1, '<'), "</");
}

static void seek(Search *search, Node *node)
{
    const Matching *matching = search->matching;
    if (node_is_leaf(node) || matching_has(matching, node, MATCH_SAME | MATCH_REFORMATTED) ||
        ++search->searched > WORDINGS_MOST_NODES)
        return;
    if (can_tell(node) && (search->names & name_bit(node)))
        check_node(search, node);
    if (!matching_has(matching, node, MATCH_CLOSED) && has_inner_markup(node) &&
        matching_open(search->matching, node))
        EACH (child, node_list(node, LIST_CONTENT))
            seek(search, child);
}

void wordings_doubt_exchanges(Matching *matching)
{
    Tree *const trees[] = {matching->base, matching->other};
    for (size_t i = 0; i < COUNT_OF(trees); i++) {
        Search search = {.matching = matching, .tree = trees[i]};
        index_ends(&search);
        if (search.by_ends.count)
            seek(&search, &trees[i]->root);
        table_free(&search.by_ends);
        table_free(&search.by_wording);
    }
}
