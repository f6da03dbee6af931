#include "merge/diff/leftovers.h"

#include "merge/diff/tuning.h"

/* `*zone` follows the walk: it is the end, in the base, of the last leaf or unopened pair
 * passed. */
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
        /* A node that moved has zones of its own, and leaves the one around it as it is. */
        size_t own_zone = base->span.start + 1;
        size_t *inside = matching_has(matcher->matching, item, MATCH_STABLE) ? zone : &own_zone;
        if (matching_has(matcher->matching, item, MATCH_SAME | MATCH_CLOSED) || node_is_leaf(item))
            *inside = base->span.end;
        else
            find_leftovers(matcher, item, inside, leftovers);
    }
}

/* Appends the node and its descendants, in document order, as far as they have no partners. */
static void gather(Matcher *matcher, Node *node, size_t levels, Gathered wanted, Nodes *nodes)
{
    if (matching_partner(matcher->matching, node) || nodes->count >= MOVES_MOST_CANDIDATES)
        return;
    if (node_is_wordlike(node) == (wanted == GATHER_WORDS))
        matcher_push(matcher, nodes, node);
    const bool is_container =
        node_is_block(node) || node->kind == NODE_PARAGRAPH || node->kind == NODE_SENTENCE;
    if (levels && is_container && matcher_open(matcher, node))
        EACH (child, node_list(node, LIST_CONTENT))
            gather(matcher, child, levels - 1, wanted, nodes);
}

void leftovers_gather(Matcher *matcher, const Leftovers *leftovers, size_t levels, Gathered wanted,
                      Nodes *nodes)
{
    nodes->count = 0;
    EACH (leftover, leftovers)
        gather(matcher, leftover->node, levels, wanted, nodes);
}

bool leftovers_is_buried(const Matcher *matcher, const Node *node)
{
    return !matching_partner(matcher->matching, node_parent(node));
}

static int by_zone(const void *a, const void *b)
{
    const Leftover *left = a, *right = b;
    const int order = compare_sizes(left->zone, right->zone);
    return order ? order : compare_sizes(left->node->span.start, right->node->span.start);
}

bool leftovers_list(Matcher *matcher, Leftovers *base, Leftovers *other)
{
    size_t base_zone = 0, other_zone = 0;
    base->count = other->count = 0;
    find_leftovers(matcher, &matcher->matching->base->root, &base_zone, base);
    if (base->count)
        find_leftovers(matcher, &matcher->matching->other->root, &other_zone, other);
    ARRAY_SORT(base, by_zone);
    ARRAY_SORT(other, by_zone);
    return base->count && other->count;
}
