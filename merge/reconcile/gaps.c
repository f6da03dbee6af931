/* A gap belongs to the pair of items around it. If some version has the two side by side, its gap
 * is taken. Attaching white space to one item instead would glue words when its neighbour changes.
 */
#include "merge/reconcile/gaps.h"

Entry entry_of_base(const Histories *histories, Node *base)
{
    return (Entry){
        {partner_of(histories, base, SIDE_LOCAL), partner_of(histories, base, SIDE_REMOTE), base}};
}

bool spacing_is_live(const Histories *histories, const Node *owner, Side side)
{
    const Change *space =
        owner && history_at(histories, owner) ? history_at(histories, owner)->space[side] : NULL;
    return !space || change_is_live(space);
}

Slice choose_spelling(const Spellings *spellings)
{
    Slice chosen = spellings->has[VERSION_BASE] ? spellings->text[VERSION_BASE] : slice_of("");
    bool is_a_side = false;
    EACH_SIDE (side) {
        const Slice text = spellings->text[side];
        if (!spellings->has[side] ||
            (spellings->has[VERSION_BASE] && slice_equal(text, spellings->text[VERSION_BASE])))
            continue;
        if (!is_a_side || slice_compare(text, chosen) > 0)
            chosen = text;
        is_a_side = true;
    }
    return chosen;
}

static bool has_any(const Spellings *spellings)
{
    return spellings->has[VERSION_LOCAL] || spellings->has[VERSION_REMOTE] ||
           spellings->has[VERSION_BASE];
}

static void note_gap(Spellings *spellings, Version version, const List *list, size_t index)
{
    spellings->text[version] = slice_span(list->tree->text, list_gap(list, index));
    spellings->has[version] = true;
}

static bool is_undone(const Histories *histories, const Node *base, Side side)
{
    return place_of(histories, base, side) && !change_is_live(place_of(histories, base, side));
}

/* Whether two items are neighbours on a side only through a change that is cancelled. */
static bool meet_by_cancelled_change(const Histories *histories, const Frame *frame, Side side,
                                     const Entry *previous, const Entry *next)
{
    const Node *before = previous ? previous->in[VERSION_BASE] : NULL;
    const List *list = before ? before->list : (previous ? NULL : frame->in[VERSION_BASE]);
    const size_t following = before ? node_index(before) + 1 : 0;
    return is_undone(histories, before, side) ||
           (next && is_undone(histories, next->in[VERSION_BASE], side)) ||
           (list && following < list->count && is_undone(histories, &list->items[following], side));
}

static Spellings gaps_between(const Histories *histories, const Frame *frame, const Entry *previous,
                              const Entry *next)
{
    Spellings found = {0};
    const Node *owner = NULL;
    for (Version version = VERSION_COUNT; version-- > 0;) {
        const Node *before = previous ? previous->in[version] : NULL,
                   *after = next ? next->in[version] : NULL;
        const List *list = before && after ? before->list : frame->in[version];
        if (!list || (previous && (!before || before->list != list)) ||
            (next ? !after || after->list != list : frame->ignores_end[version]))
            continue;
        const size_t index = before ? node_index(before) + 1 : 0;
        if (index != (after ? node_index(after) : list->count))
            continue;
        if (version == VERSION_BASE)
            owner = list->owner;
        else if (!spacing_is_live(histories, owner, (Side)version) ||
                 meet_by_cancelled_change(histories, frame, (Side)version, previous, next))
            continue;
        note_gap(&found, version, list, index);
    }
    return found;
}

/* One side changed what comes before `next` and kept the gap; the other may have changed the gap.
 */
static Slice follow_respacing(const Histories *histories, const Frame *frame, const Entry *next,
                              Slice gap)
{
    const Node *base = next ? next->in[VERSION_BASE] : NULL;
    const List *list = base ? base->list : (next ? NULL : frame->in[VERSION_BASE]);
    if (!list || !list->count ||
        (base && (place_of(histories, base, SIDE_LOCAL) || place_of(histories, base, SIDE_REMOTE))))
        return gap;
    const size_t index = base ? node_index(base) : list->count;
    const Entry previous = index ? entry_of_base(histories, &list->items[index - 1]) : (Entry){0};
    const Spellings old = gaps_between(histories, frame, index ? &previous : NULL, next);
    return old.has[VERSION_BASE] && slice_equal(gap, old.text[VERSION_BASE]) ? choose_spelling(&old)
                                                                             : gap;
}

typedef enum { EDGE_BEFORE, EDGE_AFTER } Edge;

/* The gaps on one side of an item, from the versions in which it has a neighbour there. */
static Spellings gaps_beside(const Frame *frame, const Entry *entry, Edge edge)
{
    Spellings here = {0}, anywhere = {0};
    for (Version version = 0; version < VERSION_COUNT; version++) {
        const Node *node = entry->in[version];
        const size_t index = node ? node_index(node) + (edge == EDGE_AFTER) : 0;
        if (node && index > 0 && index < node->list->count)
            note_gap(node->list == frame->in[version] ? &here : &anywhere, version, node->list,
                     index);
    }
    return has_any(&here) ? here : anywhere;
}

static Slice edge_gap(const Frame *frame, Edge edge)
{
    Spellings found = {0};
    for (Version version = 0; version < VERSION_COUNT; version++) {
        const List *list = frame->in[version];
        if (list && list->count && (edge == EDGE_BEFORE || !frame->ignores_end[version]))
            note_gap(&found, version, list, edge == EDGE_BEFORE ? 0 : list->count);
    }
    return choose_spelling(&found);
}

static const Node *any_node(const Entry *entry)
{
    return entry
        ->in[entry->in[VERSION_BASE] ? VERSION_BASE
                                     : (entry->in[VERSION_LOCAL] ? VERSION_LOCAL : VERSION_REMOTE)];
}

/* For two items that no version has side by side. */
static Slice invent_gap(const Frame *frame, const Entry *previous, const Entry *next)
{
    const Spellings leads = gaps_beside(frame, next, EDGE_BEFORE),
                    trails = gaps_beside(frame, previous, EDGE_AFTER);
    const Slice lead = choose_spelling(&leads), trail = choose_spelling(&trails);
    const bool both_are_new = !previous->in[VERSION_BASE] && !next->in[VERSION_BASE];
    /* A blank line that stood in the gap belongs before both new runs, not between them too. */
    if (has_any(&leads))
        return both_are_new && slice_count_byte(trail, '\n') == 1 &&
                       slice_count_byte(lead, '\n') > 1
                   ? trail
                   : lead;
    if (has_any(&trails))
        return trail;
    return any_node(next)->kind == NODE_PARAGRAPH ? slice_of("\n\n") : edge_gap(frame, EDGE_BEFORE);
}

static bool needs_space(const Node *before, const Node *after)
{
    if (before->kind != after->kind ||
        (before->kind != NODE_WORD && before->kind != NODE_SENTENCE &&
         before->kind != NODE_ATTRIBUTE))
        return false;
    const Slice left = node_text(before);
    return before->kind == NODE_ATTRIBUTE ||
           (!is_unspaced(utf8_read(left, utf8_align(left, left.size - 1)).code) &&
            !is_unspaced(utf8_read(node_text(after), 0).code));
}

Slice choose_gap(const Histories *histories, const Frame *frame, const Entry *previous,
                 const Entry *next)
{
    const Spellings found = gaps_between(histories, frame, previous, next);
    Slice gap = choose_spelling(&found);
    if (found.has[VERSION_BASE])
        return gap;
    if (has_any(&found)) {
        const Slice respaced = follow_respacing(histories, frame, next, gap);
        return respaced.size ? respaced : gap;
    }
    if (!next)
        return edge_gap(frame, EDGE_AFTER);
    if (!previous) {
        gap = edge_gap(frame, EDGE_BEFORE);
        return !gap.size && any_node(next)->kind == NODE_ATTRIBUTE ? slice_of(" ") : gap;
    }
    gap = invent_gap(frame, previous, next);
    return !gap.size && needs_space(any_node(previous), any_node(next)) ? slice_of(" ") : gap;
}
