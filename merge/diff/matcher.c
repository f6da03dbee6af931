#include "merge/diff/matcher.h"

#include "merge/diff/shortcuts.h"

#define REPEATED SIZE_MAX

void matcher_push(Matcher *matcher, Nodes *nodes, Node *node)
{
    matcher->failed |= !ARRAY_PUSH(nodes, node);
}

bool matcher_open(Matcher *matcher, Node *node)
{
    const bool is_open = matching_open(matcher->matching, node);
    matcher->failed |= matcher->matching->failed;
    return is_open;
}

void matcher_pair(Matcher *matcher, Node *base, Node *other)
{
    if (matcher->matching->is_rewrite && shortcuts_pair_closed(matcher, base, other))
        return;
    matching_pair(matcher->matching, base, other);
    matcher->failed |= matcher->matching->failed;
    matching_mark(matcher->matching, base, MATCH_INFERRED);
    matcher->pairs++;
}

void matcher_guess(Matcher *matcher, Node *base, Node *other)
{
    matcher_pair(matcher, base, other);
    matching_mark(matcher->matching, base, MATCH_GUESSED);
}

void matcher_drop_paired(const Matcher *matcher, Nodes *nodes)
{
    size_t kept = 0;
    EACH (node, nodes)
        if (matching_is_free(matcher->matching, *node))
            nodes->items[kept++] = *node;
    nodes->count = kept;
}

void matcher_pair_unique(Matcher *matcher, const List *base_siblings, Nodes *base, Nodes *other,
                         Clue clue)
{
    if (!base->count || !other->count)
        return;
    Table in_other = {0};
    Offsets claimant = {0}; /* for each of `other`: the index in `base` plus 1, or REPEATED */
    for (size_t i = 0; i < other->count && !matcher->failed; i++) {
        const uint64_t print = clue.fingerprint(matcher, base_siblings, other->items[i]);
        size_t *slot = print ? table_at(&in_other, print) : NULL;
        matcher->failed |= (print && !slot) || !ARRAY_PUSH(&claimant, 0);
        if (slot)
            *slot = *slot ? REPEATED : i + 1;
    }
    for (size_t i = 0; in_other.count && i < base->count && !matcher->failed; i++) {
        const uint64_t print = clue.fingerprint(matcher, base_siblings, base->items[i]);
        const size_t found = print ? table_get(&in_other, print) : 0;
        if (found && found <= claimant.count)
            claimant.items[found - 1] = claimant.items[found - 1] ? REPEATED : i + 1;
    }
    for (size_t i = 0; i < claimant.count; i++) {
        if (!claimant.items[i] || claimant.items[i] == REPEATED)
            continue;
        Node *from = base->items[claimant.items[i] - 1], *to = other->items[i];
        if (from->kind == to->kind && matching_is_free(matcher->matching, from) &&
            matching_is_free(matcher->matching, to))
            clue.pair(matcher, from, to);
    }
    table_free(&in_other);
    ARRAY_FREE(&claimant);
    matcher_drop_paired(matcher, base);
    matcher_drop_paired(matcher, other);
}
