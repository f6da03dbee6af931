/* Prevents a needless conflict: one author deletes "red car" and types "red cars", and the other
 * only adds the "s". The first is recorded as a replacement, and the second as an edit of a deleted
 * word.
 *
 * The second side's pairs are undone there, so that both runs replace the same words and become
 * twins. The shortcut: only plain words count, and they must be equal byte for byte. */
#include "merge/reconcile/retyping.h"

static bool are_only_words(const Matching *matching, const List *list, Span range)
{
    for (size_t i = range.start; i < range.end; i++)
        if (!node_is_wordlike(&list->items[i]) || matching_is_moved(matching, &list->items[i]))
            return false;
    return true;
}

/* The rival's items between the base's neighbours of a stretch; false if it has moved those. */
static bool find_range(const Matching *rival, const Stretch *stretch, const List *theirs,
                       Span *range)
{
    const List *base = stretch->base;
    const Node *before = stretch->before.start ? &base->items[stretch->before.start - 1] : NULL;
    const Node *after =
        stretch->before.end < base->count ? &base->items[stretch->before.end] : NULL;
    if ((before && !matching_has(rival, before, MATCH_STABLE)) ||
        (after && !matching_has(rival, after, MATCH_STABLE)))
        return false;
    *range = (Span){before ? node_index(matching_partner(rival, before)) + 1 : 0,
                    after ? node_index(matching_partner(rival, after)) : theirs->count};
    return true;
}

static void align_stretch(const Matching *own, Matching *rival, const Stretch *stretch,
                          const List *theirs)
{
    Span range;
    if (!span_size(stretch->before) || !span_size(stretch->after) ||
        !find_range(rival, stretch, theirs, &range) ||
        span_size(range) != span_size(stretch->after) ||
        !are_only_words(own, stretch->base, stretch->before) ||
        !are_only_words(own, stretch->other, stretch->after) ||
        !are_only_words(rival, stretch->base, stretch->before) ||
        !are_only_words(rival, theirs, range))
        return;
    for (size_t i = 0; i < span_size(range); i++)
        if (!slice_equal(node_text(&theirs->items[range.start + i]),
                         node_text(&stretch->other->items[stretch->after.start + i])))
            return;
    for (size_t i = range.start; i < range.end; i++)
        matching_unpair(rival, &theirs->items[i]);
}

void retyping_align(const Matching *own, Matching *rival)
{
    EACH (node, &own->changed) {
        const Node *theirs = matching_partner(rival, *node);
        if (node_is_leaf(*node) || !theirs || matching_has(rival, theirs, MATCH_SAME))
            continue;
        for (Stretch stretch = {.base = node_list(*node, LIST_CONTENT),
                               .other = node_list(matching_partner(own, *node), LIST_CONTENT)};
             matching_next_stretch(own, &stretch);)
            align_stretch(own, rival, &stretch, node_list(theirs, LIST_CONTENT));
    }
    matching_tidy(rival);
}
