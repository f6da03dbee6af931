/* Prevents a clean merge where the team wants to be asked: with the unit `paragraph`, one side
 * changes the first word of a paragraph and the other the last.
 *
 * One pass notes on each unit and marked node which sides changed it. A second ties every change,
 * layout included, to the first one in the outermost node that both changed, which makes them one
 * conflict. The shortcut: single changes are not compared. A node is let through only if its two
 * versions say the same. */
#include "merge/reconcile/units.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/phrases.h"

static Node *ancestor_of_kind(Node *node, NodeKind kind)
{
    while (node && node->kind != kind)
        node = node_parent(node);
    return node;
}

static Node *unit_node(const Merge *merge, const Change *part)
{
    if (merge->format == FORMAT_TEXT && merge->unit >= UNIT_SENTENCE)
        return ancestor_of_kind(part->owner,
                                merge->unit == UNIT_SENTENCE ? NODE_SENTENCE : NODE_PARAGRAPH);
    if (merge->format != FORMAT_XML || merge->unit < UNIT_PARAGRAPH)
        return NULL;
    if (merge->unit == UNIT_PARAGRAPH)
        return phrases_text_block(part->owner);
    return node_is_leaf(part->owner) ? node_parent(part->owner) : part->owner;
}

static void note_side(Merge *merge, const Change *part)
{
    Node *unit = unit_node(merge, part);
    for (Node *node = part->owner; node; node = node_parent(node))
        if (node == unit || history_at(&merge->histories, node)->is_marked)
            history_at(&merge->histories, node)->changed_by |= 1U << part->side;
}

static bool is_changed_by_both(const Histories *histories, const Node *node)
{
    enum { BOTH_SIDES = (1U << SIDE_LOCAL) | (1U << SIDE_REMOTE) };
    NodeHistory *history = history_at(histories, node);
    /* The versions are compared once: after that the node has a first change, or no sides. */
    if (history->changed_by == BOTH_SIDES && !history->first_change) {
        const Node *mine = partner_of(histories, node, SIDE_LOCAL),
                   *theirs = partner_of(histories, node, SIDE_REMOTE);
        if (mine && theirs && likeness_meaning(mine) == likeness_meaning(theirs))
            history->changed_by = 0;
    }
    return history->changed_by == BOTH_SIDES;
}

static void clash_in_unit(Merge *merge, Change *part)
{
    Node *outermost = NULL;
    for (Node *node = part->owner; node; node = node_parent(node)) {
        if (!is_changed_by_both(&merge->histories, node))
            continue;
        outermost = node;
        if (!history_at(&merge->histories, node)->first_change)
            history_at(&merge->histories, node)->first_change = part;
    }
    if (outermost)
        clash_add(merge, history_at(&merge->histories, outermost)->first_change, part,
                  history_at(&merge->histories, outermost)->is_marked ? REASON_MARKED : REASON_UNIT,
                  outermost);
}

/* Each change joins the region that it is nearest to. */
static bool is_nearer_to_next(const Span *region, size_t offset)
{
    return 2 * offset > region[0].end + region[1].start;
}

/* Each change joins the region that it is nearest to. */
static void clash_in_regions(Merge *merge, const Spans *regions)
{
    size_t region = 0;
    Change *first = NULL;
    EACH (compound, &merge->histories.compounds) {
        if (change_is_form_or_space(*compound))
            continue;
        while (region + 1 < regions->count &&
               is_nearer_to_next(&regions->items[region], (*compound)->before.start)) {
            region++;
            first = NULL;
        }
        first = first ? first : *compound;
        clash_add(merge, first, *compound, REASON_SHARED, (*compound)->owner);
    }
}

void units_find_clashes(Merge *merge)
{
    if (merge->request.regions)
        clash_in_regions(merge, merge->request.regions);
    EACH (part, &merge->histories.parts)
        if (!(*part)->is_layout && !(*part)->compound->lock)
            note_side(merge, *part);
    EACH (part, &merge->histories.parts)
        if (!(*part)->compound->lock)
            clash_in_unit(merge, *part);
}
