#include "merge/diff/matcher.h"

#include "merge/diff/shortcuts.h"
#include "merge/diff/unique.h"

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
    Offsets in_base = {0}; /* for each of `other`: its equal in `base`, numbered as in unique.h */
    for (size_t i = 0; i < other->count && !matcher->failed; i++) {
        const uint64_t value = clue.fingerprint(matcher, base_siblings, other->items[i]);
        matcher->failed |=
            (value && !unique_note(&in_other, value, i + 1)) || !ARRAY_PUSH(&in_base, 0);
    }
    for (size_t i = 0; in_other.count && i < base->count && !matcher->failed; i++) {
        const uint64_t value = clue.fingerprint(matcher, base_siblings, base->items[i]);
        const size_t found = value ? unique_find(&in_other, value) : 0;
        if (found && found <= in_base.count)
            in_base.items[found - 1] = in_base.items[found - 1] ? UNIQUE_REPEATED : i + 1;
    }
    for (size_t i = 0; i < in_base.count; i++) {
        if (!in_base.items[i] || in_base.items[i] == UNIQUE_REPEATED)
            continue;
        Node *from = base->items[in_base.items[i] - 1], *to = other->items[i];
        if (from->kind == to->kind && matching_is_free(matcher->matching, from) &&
            matching_is_free(matcher->matching, to))
            clue.pair(matcher, from, to);
    }
    table_free(&in_other);
    ARRAY_FREE(&in_base);
    matcher_drop_paired(matcher, base);
    matcher_drop_paired(matcher, other);
}
