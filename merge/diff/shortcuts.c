/* Two shortcuts, neither of which guesses. A third, which does, is in rewrite.c.
 *
 * Near copies. Two siblings are a sure pair if one is the other with small changes, and no other
 * sibling of either starts or ends with the same words. That takes two hashes and one comparison
 * of bytes, where likeness would hash every word several times.
 *
 * Closed pairs. If nothing has come into a pair or left it, its children need no partners until
 * the other side of a merge turns out to have touched it (sides.c). */
#include "merge/diff/shortcuts.h"

#include "merge/diff/near_copies.h"
#include "merge/diff/tuning.h"
#include "merge/diff/unique.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"

/* One version's siblings by their ends, as in unique.h. Last ends are inverted, so that the two
 * kinds can share a table. */
typedef struct {
    ARRAY(TextEnds) ends;
    Table by_end;
} EndIndex;

static bool index_ends(const Nodes *nodes, EndIndex *index)
{
    if (!ARRAY_RESERVE(&index->ends, nodes->count) ||
        !table_reserve(&index->by_end, 2 * nodes->count))
        return false;
    EACH (node, nodes) {
        const TextEnds ends = (*node)->kind == NODE_ELEMENT
                                  ? near_copy_ends(*node, NEAR_COPY_TELLING_END)
                                  : (TextEnds){0};
        index->ends.items[index->ends.count++] = ends;
        if (!unique_note(&index->by_end, ends.first, index->ends.count) ||
            !unique_note(&index->by_end, ~ends.last, index->ends.count))
            return false;
    }
    return true;
}

static void free_index(EndIndex *index)
{
    ARRAY_FREE(&index->ends);
    table_free(&index->by_end);
}

/* The one node that has either of these ends, from 1; otherwise 0. */
static size_t sole_holder(const EndIndex *index, TextEnds ends)
{
    const size_t first = table_get(&index->by_end, ends.first),
                 last = table_get(&index->by_end, ~ends.last);
    const size_t found = max_size(first, last);
    const bool ends_agree = first == last || !first || !last;
    return ends.are_full && ends_agree && found <= index->ends.count ? found : 0;
}

/* Keys have an element's name in them, so a renamed one must keep all of its attributes. */
static bool keeps_key(Matcher *matcher, const List *siblings, const Node *base, const Node *other)
{
    const Slice names[] = {node_name(base), node_name(other)};
    if (slice_equal(names[0], names[1]))
        return key_of(matcher->keys, siblings, base).hash ==
               key_of(matcher->keys, siblings, other).hash;
    return slice_equal(
        slice_cut(node_text(base), 1 + names[0].size, scan_markup(node_text(base), 0).end),
        slice_cut(node_text(other), 1 + names[1].size, scan_markup(node_text(other), 0).end));
}

void shortcuts_pair_near_copies(Matcher *matcher, const List *base_siblings, Nodes *base,
                                Nodes *other)
{
    if (!matching_is_large(matcher->matching) || base_siblings->is_prose || !base->count ||
        !other->count)
        return;
    EndIndex before = {0}, after = {0};
    matcher->failed |= !index_ends(base, &before) || !index_ends(other, &after);
    for (size_t i = 0; i < before.ends.count && !matcher->failed; i++) {
        const TextEnds ends = before.ends.items[i];
        const size_t found = sole_holder(&before, ends) ? sole_holder(&after, ends) : 0;
        if (!found || !sole_holder(&after, after.ends.items[found - 1]) ||
            sole_holder(&before, after.ends.items[found - 1]) != i + 1)
            continue;
        Node *from = base->items[i], *to = other->items[found - 1];
        if (keeps_key(matcher, base_siblings, from, to) &&
            !shortcuts_pair_closed(matcher, from, to) && near_copy_kind(from, to, COPY_NEAR))
            matcher_pair(matcher, from, to);
    }
    free_index(&before);
    free_index(&after);
    matcher_drop_paired(matcher, base);
    matcher_drop_paired(matcher, other);
}

/* Whether the element has words of its own, and not only in its children. */
static bool is_paragraph(const Node *node)
{
    const Slice text = node_text(node);
    for (size_t at = scan_markup(text, 0).end; (at = skip_space(text, at)) < text.size;
         at = scan_element(text, at))
        if (text.data[at] != '<')
            return true;
    return false;
}

static bool may_close(const Matching *matching, const Node *base, const Node *other)
{
    if (!matching->may_close || !matching_is_large(matching))
        return false;
    const bool is_inner_block = base->kind == NODE_ELEMENT && base->depth > 1 &&
                                base->depth <= MAX_DEPTH && !base->list->is_prose;
    return is_inner_block && span_size(base->span) <= CLOSED_LARGEST_SIZE &&
           !matching_has(matching, base, MATCH_HOLDS) &&
           !matching_has(matching, other, MATCH_HOLDS) &&
           !slice_equal(node_text(base), node_text(other));
}

bool shortcuts_pair_closed(Matcher *matcher, Node *base, Node *other)
{
    Matching *matching = matcher->matching;
    if (!may_close(matching, base, other))
        return false;
    /* Doubts are raised by paragraphs that say what others said, so those must all be in sight. */
    const CopyKind kind =
        near_copy_kind(base, other, is_paragraph(base) ? COPY_RETOUCHED : COPY_REFORMATTED);
    if (!kind && !(matching->is_rewrite && near_copy_has_same_markup(base, other)))
        return false;
    matching_pair_closed(matching, base, other);
    matching_mark(matching, base,
                  kind == COPY_REFORMATTED ? MATCH_INFERRED | MATCH_REFORMATTED : MATCH_INFERRED);
    matcher->failed |= matching->failed;
    matcher->pairs++;
    return true;
}
