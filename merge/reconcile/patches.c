/* A choice usually concerns one paragraph of a book. A result remembers which changes it was
 * written with, and where its changed elements lie. The innermost of those that holds every change
 * that has since been kept or cancelled is written again, inside the bare tags of its ancestors.
 * That is all that its well-formedness can depend on, so checking it is as good as checking the
 * document.
 *
 * The shortcut: there is no patch where anything has moved out of or within that element, or where
 * it is the root element. */
#include "merge/reconcile/patches.h"

#include "merge/reconcile/settle.h"

#include <assert.h>

enum { STATE_CANCELLED = 1, STATE_SKIPS_DELETION = 2, STATE_DOUBLED = 4 };

static bool list_states(const Merge *merge, ChangeStates *states)
{
    states->count = 0;
    if (!ARRAY_EXTEND(states, merge->histories.compounds.count))
        return false;
    EACH (compound, &merge->histories.compounds)
        states->items[(*compound)->index] =
            (uint8_t)(((*compound)->is_cancelled ? STATE_CANCELLED : 0) |
                      ((*compound)->skips_deletion ? STATE_SKIPS_DELETION : 0));
    EACH (conflict, &merge->conflicts)
        if (conflict->choice == CHOICE_BOTH)
            EACH (compound, &conflict->changes)
                states->items[(*compound)->index] |= STATE_DOUBLED;
    return true;
}

bool patch_note_states(const Merge *merge, Output *output)
{
    return list_states(merge, &output->states);
}

/* The innermost node around both; `focus` may be NULL. */
static const Node *widen(const Node *focus, const Node *node)
{
    while (focus && !node_within(node, focus))
        focus = node_parent(focus);
    return focus ? focus : node;
}

/* What moves takes other changes along, which may belong anywhere. */
static bool is_moved_or_gone(const Histories *histories, const Node *node)
{
    for (; node; node = node_parent(node))
        if (place_of(histories, node, SIDE_LOCAL) || place_of(histories, node, SIDE_REMOTE))
            return true;
    return false;
}

/* The innermost base node around all that differs from `earlier`; NULL if nothing does. */
static const Node *find_focus(const Merge *merge, const ChangeStates *earlier,
                              const ChangeStates *now)
{
    assert(earlier->count == now->count);
    const Node *focus = NULL, *root = &merge->trees[VERSION_BASE].root;
    for (size_t i = 0; i < now->count && focus != root; i++) {
        if (earlier->items[i] == now->items[i])
            continue;
        for (const Change *part = merge->histories.compounds.items[i]; part; part = part->next_part)
            focus = part->kind == CHANGE_LEAVE ? root : widen(focus, part->owner);
    }
    EACH (conflict, &merge->conflicts) {
        const size_t first = conflict->changes.items[0]->index;
        const bool has_toggled = (earlier->items[first] ^ now->items[first]) & STATE_DOUBLED;
        const Node *doubled = has_toggled ? conflict_node_to_double(merge, conflict) : NULL;
        if (doubled)
            focus = widen(focus, node_parent(doubled) ? node_parent(doubled) : root);
    }
    return focus;
}

/* NULL too if something has left it, since a change to that shows where it went. */
static const Place *place_around(const Merge *merge, const Output *output, const Node *focus)
{
    const Place *best = NULL;
    EACH (place, &output->places)
        if (place->node && span_holds(place->node->span, focus->span.start) &&
            node_within(focus, place->node) && (!best || place->node->depth > best->node->depth) &&
            !is_moved_or_gone(&merge->histories, place->node))
            best = place;
    EACH (moved, &merge->histories.moved)
        if (best && node_within(*moved, best->node))
            return NULL;
    return best;
}

bool patch_find(Merge *merge, const Output *earlier, Patch *patch)
{
    Output *output = &patch->output;
    Error fault;
    if (!earlier->places.count || !list_states(merge, &output->states))
        return false;
    const Node *focus = find_focus(merge, &earlier->states, &output->states);
    const Place *place = focus ? place_around(merge, earlier, focus) : NULL;
    patch->replaced = place ? place->span : (Span){0, 0};
    patch->bytes = slice_of("");
    if (!place)
        return !focus;
    output->focus = place->node;
    output->wants_places = true;
    if (!emit_result(merge, output))
        return false;
    settle_test_output(merge, output, TEST_FORM, &fault);
    EACH (written, &output->places)
        if (written->node == output->focus)
            patch->bytes = slice_span(buffer_slice(&output->text), written->span);
    return !fault.kind && patch->bytes.size;
}

bool patch_apply(const Merge *merge, const Patch *patch, Output *output)
{
    const Span old = patch->replaced;
    const size_t growth = patch->bytes.size - span_size(old); /* may wrap, and back when added */
    buffer_replace(&output->text, old, patch->bytes);
    EACH (place, &output->places) {
        /* What lies inside is forgotten, and its next patch is one of this element. */
        if (place->span.start > old.start && place->span.start < old.end)
            place->node = NULL;
        place->span.end += place->span.end >= old.end ? growth : 0;
        place->span.start += place->span.start >= old.end ? growth : 0;
    }
    output->untouched.count = 0;
    return !output->text.failed && patch_note_states(merge, output);
}
