/* Prevents a container from standing twice: both sides add <dependencies>, each with its own entry,
 * or both make the same split. The result has it once, with the items of both.
 *
 * The two lists of children are aligned like lines in a diff. Equal ones become twins, and
 * containers that are again one are united in turn. Nothing is noted in the histories until all of
 * it has succeeded. The shortcut: it is all or nothing, so one pair of children that meet leaves
 * both containers as they are. */
#include "merge/reconcile/unions.h"

#include "merge/diff/likeness.h"
#include "merge/diff/sequence.h"
#include "merge/reconcile/runs.h"
#include "merge/reconcile/singles.h"
#include "merge/reconcile/twins.h"

/* Every child is compared with every other, so larger or deeper containers are not united. */
enum { MOST_CHILD_PAIRS = 4096, DEEPEST_UNION = 8 };

typedef struct {
    Node *of[SIDE_COUNT];
    bool are_equal;
} Pair;

typedef struct {
    Merge *merge;
    ARRAY(Pair) pairs; /* the outermost first */
} Union;

static bool pair_up(Union *attempt, Node *local, Node *remote, size_t depth);

static bool note_pair(Union *attempt, Node *local, Node *remote, bool are_equal)
{
    const bool ok = ARRAY_PUSH(&attempt->pairs, (Pair){{local, remote}, are_equal});
    attempt->merge->failed |= !ok;
    return ok;
}

/* Sets `*has_new` if some are new. False if one was moved in that the other side has elsewhere. */
static bool can_stand_alone(const Histories *histories, const List *list, Span range, Side side,
                            bool *has_new)
{
    for (size_t i = range.start; i < range.end; i++) {
        const Node *base = partner_of(histories, &list->items[i], side);
        if (base && partner_of(histories, base, other_side(side)))
            return false;
        *has_new |= !base;
    }
    return true;
}

static bool is_paired(const Union *attempt, const Node *node, Side side)
{
    EACH (pair, &attempt->pairs)
        if (pair->of[side] == node)
            return true;
    return false;
}

/* Whether no two new children have one key, or are near copies, unless they are equal or unite. */
static bool blocks_can_join(Union *attempt, const List *mine, const List *theirs, size_t depth)
{
    Merge *merge = attempt->merge;
    EACH (local, mine) {
        const NodeKey key = key_of(&merge->keys, mine, local);
        EACH (remote, theirs) {
            if (!slice_equal(node_name(local), node_name(remote)) || local->kind != remote->kind ||
                partner_of(&merge->histories, local, SIDE_LOCAL) ||
                partner_of(&merge->histories, remote, SIDE_REMOTE) ||
                is_paired(attempt, local, SIDE_LOCAL) || is_paired(attempt, remote, SIDE_REMOTE))
                continue;
            const bool is_single = singles_are_rivals(merge, mine, local, remote);
            if (likeness_meaning(local) == likeness_meaning(remote)) {
                if (!note_pair(attempt, local, remote, true))
                    return false;
                continue;
            }
            if (key.hash && key.hash == key_of(&merge->keys, mine, remote).hash)
                return false;
            if (is_single ? !pair_up(attempt, local, remote, depth + 1)
                          : runs_are_near_copies(merge, mine, local, remote))
                return false;
        }
    }
    return true;
}

static bool items_can_join(Union *attempt, const List *mine, const List *theirs,
                           const Offsets *matches, size_t depth)
{
    const Histories *histories = &attempt->merge->histories;
    const bool is_text = mine->has_words || theirs->has_words;
    bool shares_text = false;
    for (size_t i = 0; i < matches->count; i++) {
        if (matches->items[i] == NO_OFFSET)
            continue;
        shares_text |= partner_of(histories, &mine->items[i], SIDE_LOCAL) ||
                       holds_match(histories, &mine->items[i], SIDE_LOCAL);
        if (!note_pair(attempt, &mine->items[i], &theirs->items[matches->items[i]], true))
            return false;
    }
    for (Hunk hunk = {0}; sequence_next_hunk(matches, theirs->count, &hunk);) {
        bool has_new[SIDE_COUNT] = {false, false};
        if (span_size(hunk.a) == 1 && span_size(hunk.b) == 1 &&
            holds_match(histories, &mine->items[hunk.a.start], SIDE_LOCAL) &&
            holds_match(histories, &theirs->items[hunk.b.start], SIDE_REMOTE)) {
            if (!pair_up(attempt, &mine->items[hunk.a.start], &theirs->items[hunk.b.start],
                         depth + 1))
                return false;
            shares_text = true;
        } else if (!can_stand_alone(histories, mine, hunk.a, SIDE_LOCAL, &has_new[SIDE_LOCAL]) ||
                   !can_stand_alone(histories, theirs, hunk.b, SIDE_REMOTE,
                                    &has_new[SIDE_REMOTE]) ||
                   (is_text && has_new[SIDE_LOCAL] && has_new[SIDE_REMOTE])) {
            return false;
        }
    }
    return is_text ? shares_text && mine->count && theirs->count
                   : mine->count * theirs->count <= MOST_CHILD_PAIRS &&
                         blocks_can_join(attempt, mine, theirs, depth);
}

static bool pair_up(Union *attempt, Node *local, Node *remote, size_t depth)
{
    const Histories *histories = &attempt->merge->histories;
    if (depth > DEEPEST_UNION || local->kind != remote->kind || node_is_leaf(local) ||
        (local->kind == NODE_ELEMENT &&
         likeness_tag_meaning(node_text(local)) != likeness_tag_meaning(node_text(remote))))
        return false;
    attempt->merge->failed |= !node_open(local) || !node_open(remote);
    if (merge_failed(attempt->merge) || !note_pair(attempt, local, remote, false))
        return false;
    const List *mine = node_list(local, LIST_CONTENT), *theirs = node_list(remote, LIST_CONTENT);
    Hashes a = {0}, b = {0};
    Offsets matches = {0};
    attempt->merge->failed |=
        !twins_list_identities(histories, mine, (Span){0, mine->count}, SIDE_LOCAL, &a) ||
        !twins_list_identities(histories, theirs, (Span){0, theirs->count}, SIDE_REMOTE, &b) ||
        !sequence_match(&a, &b, &matches);
    const bool can =
        !merge_failed(attempt->merge) && items_can_join(attempt, mine, theirs, &matches, depth);
    ARRAY_FREE(&a);
    ARRAY_FREE(&b);
    ARRAY_FREE(&matches);
    return can;
}

bool unions_unite(Merge *merge, Node *local, Node *remote)
{
    Histories *histories = &merge->histories;
    Change *const changes[] = {place_of(histories, local, SIDE_LOCAL),
                               place_of(histories, remote, SIDE_REMOTE)};
    Union attempt = {.merge = merge};
    const bool can = twins_is_own_insertion(histories, local, SIDE_LOCAL) &&
                     twins_is_own_insertion(histories, remote, SIDE_REMOTE) &&
                     pair_up(&attempt, local, remote, 0);
    for (size_t i = 0; can && i < attempt.pairs.count; i++) {
        const Pair *pair = &attempt.pairs.items[i];
        twins_make(merge, pair->of[SIDE_LOCAL], pair->of[SIDE_REMOTE],
                   twins_side_to_hide(changes, local, remote));
        EACH_SIDE (side) {
            history_of(histories, pair->of[side])->is_united = !pair->are_equal;
            history_of(histories, pair->of[side])->place[side] = changes[side];
        }
    }
    ARRAY_FREE(&attempt.pairs);
    return can;
}
