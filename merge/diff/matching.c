#include "merge/diff/matching.h"

#include "merge/diff/sequence.h"
#include "merge/diff/tuning.h"

#include <assert.h>

static MatchingHalf *links_of(Matching *matching, const Node *node)
{
    return &matching->links[node->list->tree != matching->base];
}

/* Makes the tables cover the node and its siblings, and so all nodes above them. */
static bool make_room(Matching *matching, const Node *node)
{
    MatchingHalf *links = links_of(matching, node);
    const size_t count = node->list->items->number + node->list->count;
    matching->failed |=
        !ARRAY_EXTEND(&links->flags, count) || !ARRAY_EXTEND(&links->partners, count);
    return !matching->failed;
}

static uint16_t *flags_of(Matching *matching, const Node *node)
{
    return &links_of(matching, node)->flags.items[node->number];
}

void matching_init(Matching *matching, Tree *base, Tree *other)
{
    *matching =
        (Matching){.base = base, .other = other, .links = {{.tree = base}, {.tree = other}}};
    matching_pair(matching, &base->root, &other->root);
    matching_mark(matching, &base->root, MATCH_STABLE);
}

void matching_free(Matching *matching)
{
    for (size_t i = 0; i < COUNT_OF(matching->links); i++) {
        ARRAY_FREE(&matching->links[i].partners);
        ARRAY_FREE(&matching->links[i].flags);
    }
    ARRAY_FREE(&matching->changed);
    ARRAY_FREE(&matching->closed);
}

bool matching_open(Matching *matching, Node *node)
{
    /* Deeper nodes exist only in text that the check is about to reject. */
    if (node->depth > MAX_DEPTH + 1)
        return false;
    const bool is_open = node_open(node);
    matching->failed |= !is_open;
    return is_open;
}

static const Node *paired_at_or_above(const Matching *matching, const Node *node)
{
    while (!matching_partner(matching, node))
        node = node_parent(node);
    return node;
}

bool matching_is_free(const Matching *matching, const Node *node)
{
    const Node *paired = paired_at_or_above(matching, node);
    return paired != node && !matching_has(matching, paired, MATCH_SAME | MATCH_CLOSED);
}

static void link_to(Matching *matching, const Node *node, Node *partner)
{
    assert(!matching_partner(matching, node));
    assert((node->list->tree == matching->base) != (partner->list->tree == matching->base));
    links_of(matching, node)->partners.items[node->number] = partner;
    for (node = node_parent(node);
         node && !matching_partner(matching, node) && !matching_has(matching, node, MATCH_HOLDS);
         node = node_parent(node))
        *flags_of(matching, node) |= MATCH_HOLDS;
}

void matching_pair(Matching *matching, Node *base, Node *other)
{
    /* Equal nodes with a descendant paired elsewhere must be opened like any that differ. */
    const bool is_equal = !matching_has(matching, base, MATCH_HOLDS) &&
                          !matching_has(matching, other, MATCH_HOLDS) &&
                          slice_equal(node_text(base), node_text(other));
    if (!is_equal && !node_is_leaf(base) &&
        !(matching_open(matching, base) && matching_open(matching, other)))
        return;
    if (!make_room(matching, base) || !make_room(matching, other))
        return;
    link_to(matching, base, other);
    link_to(matching, other, base);
    if (is_equal)
        matching_mark(matching, base, MATCH_SAME);
    else
        matching->failed |= !ARRAY_PUSH(&matching->changed, base);
}

void matching_pair_closed(Matching *matching, Node *base, Node *other)
{
    if (!make_room(matching, base) || !make_room(matching, other))
        return;
    link_to(matching, base, other);
    link_to(matching, other, base);
    matching_mark(matching, base, MATCH_CLOSED);
    matching->failed |= !ARRAY_PUSH(&matching->closed, base);
}

void matching_reopen(Matching *matching, Node *base)
{
    Node *const pair[] = {base, matching_partner(matching, base)};
    for (size_t i = 0; pair[1] && i < COUNT_OF(pair); i++)
        *flags_of(matching, pair[i]) &= (uint16_t) ~(MATCH_CLOSED | MATCH_REFORMATTED);
    matching->failed |= !ARRAY_PUSH(&matching->changed, base);
}

bool matching_is_large(const Matching *matching)
{
    return matching->base->format <= FORMAT_TEXT &&
           matching->base->text.size >= MATCHING_LARGE_SIZE;
}

void matching_unpair(Matching *matching, const Node *node)
{
    const Node *const pair[] = {node, matching_partner(matching, node)};
    for (size_t i = 0; pair[1] && i < COUNT_OF(pair); i++) {
        links_of(matching, pair[i])->partners.items[pair[i]->number] = NULL;
        *flags_of(matching, pair[i]) = 0;
    }
}

void matching_tidy(Matching *matching)
{
    size_t kept = 0;
    /* A leaf that was unpaired may have been paired again, and so listed twice. */
    EACH (node, &matching->changed) {
        if (!matching_partner(matching, *node) ||
            matching_has(matching, *node, MATCH_SAME | MATCH_LISTED))
            continue;
        *flags_of(matching, *node) |= MATCH_LISTED;
        matching->changed.items[kept++] = *node;
    }
    matching->changed.count = kept;
    EACH (node, &matching->changed)
        *flags_of(matching, *node) &= (uint16_t)~MATCH_LISTED;
    kept = 0;
    EACH (node, &matching->closed)
        if (matching_has(matching, *node, MATCH_CLOSED))
            matching->closed.items[kept++] = *node;
    matching->closed.count = kept;
}

void matching_mark(Matching *matching, const Node *node, unsigned flags)
{
    const Node *partner = matching_partner(matching, node);
    if (partner) {
        *flags_of(matching, node) |= (uint16_t)flags;
        *flags_of(matching, partner) |= (uint16_t)flags;
    }
}

/* `order` has indices in the base's list, or NO_OFFSET. The items that moved least often are the
 * frame: this drops each other item that does not fit between its neighbours in the frame. */
static bool keep_least_moved(Offsets *order, const Offsets *moves)
{
    size_t least = NO_OFFSET, most = 0;
    EACH (index, order) {
        if (*index == NO_OFFSET)
            continue;
        least = min_size(least, moves->items[*index]);
        most = max_size(most, moves->items[*index]);
    }
    if (least >= most)
        return true;
    Offsets frame = {0};
    bool ok = true;
    EACH (index, order) {
        const bool is_least_moved = *index != NO_OFFSET && moves->items[*index] == least;
        ok = ok && ARRAY_PUSH(&frame, is_least_moved ? *index : NO_OFFSET);
    }
    ok = ok && sequence_keep_increasing(&frame);
    for (size_t start = 0, end = 0, low = 0; ok && start < frame.count; start = end + 1) {
        for (end = start; end < frame.count && frame.items[end] == NO_OFFSET;)
            end++;
        const size_t high = end < frame.count ? frame.items[end] : NO_OFFSET;
        for (size_t i = start; i < end; i++)
            if (order->items[i] < low || order->items[i] > high)
                order->items[i] = NO_OFFSET;
        low = high;
    }
    ARRAY_FREE(&frame);
    return ok;
}

/* Most lists keep their order, and then all that stayed in them is stable. */
static bool settle_if_in_order(Matching *matching, const List *base, const List *other)
{
    const MatchingHalf *links = &matching->links[1];
    const size_t first = other->items->number;
    /* The tables end at the last list that has a partner. */
    const size_t covered = links->partners.count - min_size(first, links->partners.count);
    const size_t count = min_size(other->count, covered);
    const Node *last = NULL;
    for (size_t i = 0; i < count; i++) {
        const Node *partner = links->partners.items[first + i];
        if (!partner)
            continue;
        if (partner->list != base || (last && partner < last))
            return false;
        links->flags.items[first + i] |= MATCH_STABLE;
        matching->links[0].flags.items[partner->number] |= MATCH_STABLE;
        last = partner;
    }
    return true;
}

void matching_settle_order(Matching *matching, const List *base, const List *other,
                           const Offsets *moves)
{
    Offsets order = {0};
    if (!other->count || settle_if_in_order(matching, base, other))
        return;
    if (!ARRAY_RESERVE(&order, other->count)) {
        matching->failed = true;
        return;
    }
    EACH (item, other) {
        const Node *partner = matching_partner(matching, item);
        order.items[order.count++] =
            partner && partner->list == base ? node_index(partner) : NO_OFFSET;
    }
    matching->failed |=
        (moves && !keep_least_moved(&order, moves)) || !sequence_keep_increasing(&order);
    for (size_t i = 0; i < order.count; i++) {
        const Node *item = &other->items[i], *partner = matching_partner(matching, item);
        if (!partner)
            continue;
        *flags_of(matching, item) &= (uint16_t)~MATCH_STABLE;
        *flags_of(matching, partner) &= (uint16_t)~MATCH_STABLE;
        if (order.items[i] != NO_OFFSET && !matching->failed)
            matching_mark(matching, item, MATCH_STABLE);
    }
    ARRAY_FREE(&order);
}

bool matching_next_stretch(const Matching *matching, Stretch *stretch)
{
    const List *other = stretch->other;
    if (stretch->has_begun && stretch->after.end == other->count)
        return false;
    stretch->before.start = stretch->before.end + stretch->has_begun;
    stretch->after.start = stretch->after.end + stretch->has_begun;
    stretch->has_begun = true;
    size_t end = stretch->after.start;
    while (end < other->count && !matching_has(matching, &other->items[end], MATCH_STABLE))
        end++;
    stretch->after.end = end;
    stretch->before.end = end < other->count
                              ? node_index(matching_partner(matching, &other->items[end]))
                              : stretch->base->count;
    assert(matching->failed || (stretch->before.start <= stretch->before.end &&
                                stretch->before.end <= stretch->base->count));
    return true;
}

bool matching_counterpart(const Matching *matching, const Node *node, Node **found)
{
    const Node *paired = paired_at_or_above(matching, node);
    Node *partner = matching_partner(matching, paired);
    *found = paired == node ? partner : NULL;
    if (paired == node || !matching_has(matching, paired, MATCH_SAME))
        return true;
    return tree_node_starting(partner->list->tree,
                              partner->span.start + (node->span.start - paired->span.start),
                              node->kind, found);
}

#ifndef NDEBUG
static unsigned shared_flags(const MatchingHalf *links, const Node *node)
{
    return links->flags.items[node->number] & ~(unsigned)MATCH_HOLDS;
}

static void assert_pairs_sound(const Matching *matching, const MatchingHalf *own,
                               const MatchingHalf *opposite)
{
    for (size_t number = 0; number < own->partners.count; number++) {
        const Node *partner = own->partners.items[number];
        if (!partner)
            continue;
        const Node *node = matching_partner(matching, partner);
        assert(node && node->number == number && node->list->tree == own->tree);
        assert(shared_flags(own, node) == shared_flags(opposite, partner));
        if (matching_has(matching, node, MATCH_SAME))
            assert(slice_equal(node_text(node), node_text(partner)));
    }
}

static void assert_stable_in_order(const Matching *matching, const List *own, const List *opposite)
{
    const Node *last = NULL;
    EACH (item, own) {
        if (!matching_has(matching, item, MATCH_STABLE))
            continue;
        const Node *partner = matching_partner(matching, item);
        assert(partner && partner->list == opposite && (!last || last < partner));
        last = partner;
    }
}

void matching_assert_sound(const Matching *matching)
{
    if (matching->failed)
        return;
    assert_pairs_sound(matching, &matching->links[0], &matching->links[1]);
    assert_pairs_sound(matching, &matching->links[1], &matching->links[0]);
    EACH (node, &matching->changed) {
        const Node *partner = matching_partner(matching, *node);
        assert(partner && (node_is_leaf(*node) || ((*node)->inner && partner->inner)));
        for (ListKind kind = 0; kind < LIST_COUNT && !node_is_leaf(*node); kind++) {
            assert_stable_in_order(matching, node_list(*node, kind), node_list(partner, kind));
            assert_stable_in_order(matching, node_list(partner, kind), node_list(*node, kind));
        }
    }
}
#else
void matching_assert_sound(const Matching *matching)
{
    (void)matching;
}
#endif
