#include "merge/reconcile/twins.h"

#include "merge/diff/likeness.h"

#include <assert.h>

void twins_make(Merge *merge, Node *local, Node *remote, Side hidden)
{
    assert(local->list->tree == &merge->trees[VERSION_LOCAL] &&
           remote->list->tree == &merge->trees[VERSION_REMOTE]);
    history_of(&merge->histories, local)->twin = remote;
    history_of(&merge->histories, remote)->twin = local;
    history_of(&merge->histories, hidden == SIDE_LOCAL ? local : remote)->is_hidden = true;
}

Side twins_side_to_hide(Change *const changes[SIDE_COUNT], const Node *local, const Node *remote)
{
    int order =
        compare_sizes(changes[SIDE_LOCAL]->before.start, changes[SIDE_REMOTE]->before.start);
    if (!order)
        order = slice_compare(node_text(remote), node_text(local));
    return order > 0 ? SIDE_LOCAL : SIDE_REMOTE;
}

bool twins_list_identities(const Histories *histories, const List *own, Span range, Side side,
                           Hashes *identities)
{
    for (size_t i = range.start; i < range.end; i++) {
        const Node *item = &own->items[i], *moved = partner_of(histories, item, side);
        if (!ARRAY_PUSH(identities, moved ? (uint64_t)(uintptr_t)moved : likeness_meaning(item)))
            return false;
    }
    return true;
}

bool twins_is_own_insertion(const Histories *histories, const Node *item, Side side)
{
    return !partner_of(histories, item, side) && history_at(histories, item) &&
           !history_at(histories, item)->twin;
}

bool twins_arrives_with_twin(const Histories *histories, const Node *node, Side side)
{
    do {
        if (twin_of(histories, node))
            return true;
        node = node_parent(node);
    } while (!partner_of(histories, node, side));
    return false;
}

static bool other_side_does_the_same(const Histories *histories, const Change *part,
                                     const Node *item)
{
    const Side other = other_side(part->side);
    if (change_brings(part))
        return has_live_twin(histories, item, part->side) &&
               !history_at(histories, item)->is_united;
    const Change *rival = place_of(histories, item, other);
    return change_is_live(rival) && rival->kind == part->kind &&
           (part->kind == CHANGE_DELETE
                ? holds_match(histories, item, other) == holds_match(histories, item, part->side)
                : twins_arrives_with_twin(histories, partner_of(histories, item, other), other));
}

bool twins_make_same_change(const Histories *histories, const Change *compound)
{
    for (const Change *part = compound; part; part = part->next_part) {
        if (change_is_in_place(part))
            return change_is_live(part->twin);
        for (size_t i = 0; i < part->count; i++)
            if (!other_side_does_the_same(histories, part, part->first + i))
                return false;
    }
    return true;
}

bool twins_is_own_work(const Histories *histories, const Change *part)
{
    return !part->is_layout && !twins_make_same_change(histories, part->compound);
}
