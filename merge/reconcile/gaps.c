/* A gap belongs to the pair of items around it. If some version has the two side by side, its gap
 * is taken, and a side's changed one before the base's. Attaching white space to one item instead
 * would glue words when its neighbour changes. For two items that meet only in the result, a gap is
 * borrowed from beside one of them.
 *
 * The shortcut: where both sides changed one gap, the choice goes by its line breaks and then its
 * bytes. That is arbitrary, but the same whichever side is called local. */
#include "merge/reconcile/gaps.h"

#include "model/support/unicode.h"

bool gaps_spacing_is_live(const Histories *histories, const Node *owner, Side side)
{
    const NodeHistory *history = owner ? history_at(histories, owner) : NULL;
    return !history || !history->space[side] || change_is_live(history->space[side]);
}

Slice gaps_choose_spelling(const Spellings *spellings)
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
static bool meet_by_cancelled_change(const Histories *histories, const ListVersions *lists,
                                     Side side, const NodeVersions *previous,
                                     const NodeVersions *next)
{
    const Node *before = previous ? previous->in[VERSION_BASE] : NULL;
    const List *list = before ? before->list : (previous ? NULL : lists->in[VERSION_BASE]);
    const size_t following = before ? node_index(before) + 1 : 0;
    return is_undone(histories, before, side) ||
           (next && is_undone(histories, next->in[VERSION_BASE], side)) ||
           (list && following < list->count && is_undone(histories, &list->items[following], side));
}

static size_t count_breaks(Slice gap)
{
    const size_t feeds = slice_count_byte(gap, '\n');
    return feeds ? feeds : slice_count_byte(gap, '\r');
}

/* From the first to the last base item before which the side made or removed a line break. */
static Span rebroken_range(const Histories *histories, const List *base, Side side)
{
    Span range = {0, 0};
    for (size_t i = 1; i < base->count; i++) {
        const Node *item = &base->items[i], *own = partner_of(histories, item, side);
        if (own && !count_breaks(node_gap_before(item)) != !count_breaks(node_gap_before(own)))
            range = (Span){range.end ? range.start : i, i + 1};
    }
    return range;
}

void gaps_settle_breaks(const Histories *histories, ListVersions *lists)
{
    const List *base = lists->in[VERSION_BASE];
    if (!base || !base->has_words || !lists->in[SIDE_LOCAL] || !lists->in[SIDE_REMOTE])
        return;
    Span ranges[SIDE_COUNT];
    EACH_SIDE (side) {
        if (!change_is_live(history_at(histories, base->owner)->space[side]))
            return;
        ranges[side] = rebroken_range(histories, base, side);
    }
    const int order = slice_compare(node_text(lists->in[SIDE_LOCAL]->owner),
                                    node_text(lists->in[SIDE_REMOTE]->owner));
    if (max_size(ranges[SIDE_LOCAL].start, ranges[SIDE_REMOTE].start) <
        min_size(ranges[SIDE_LOCAL].end, ranges[SIDE_REMOTE].end))
        lists->has_lost_breaks[order < 0 ? SIDE_LOCAL : SIDE_REMOTE] = true;
}

/* Whether a line ends here is one change, and how far the next is indented is another. */
static Slice choose_breaks(const ListVersions *lists, Spellings found)
{
    if (!found.has[SIDE_LOCAL] || !found.has[SIDE_REMOTE])
        return gaps_choose_spelling(&found);
    const size_t breaks[] = {count_breaks(found.text[SIDE_LOCAL]),
                             count_breaks(found.text[SIDE_REMOTE])};
    EACH_SIDE (side)
        if (breaks[side] != breaks[other_side(side)] && lists->has_lost_breaks[side])
            return found.text[other_side(side)];
    EACH_SIDE (side)
        if (breaks[side] != breaks[other_side(side)] && found.has[VERSION_BASE] &&
            breaks[side] == count_breaks(found.text[VERSION_BASE]))
            return found.text[other_side(side)];
    return gaps_choose_spelling(&found);
}

/* The gaps of the versions that have the two items side by side. The base is read first, since it
 * names the owner whose respacing must be live. */
static Spellings gaps_between(const Histories *histories, const ListVersions *lists,
                              const NodeVersions *previous, const NodeVersions *next)
{
    Spellings found = {0};
    const Node *owner = NULL;
    for (Version version = VERSION_COUNT; version-- > 0;) {
        const Node *before = previous ? previous->in[version] : NULL,
                   *after = next ? next->in[version] : NULL;
        const List *list = before && after ? before->list : lists->in[version];
        if (!list || (previous && (!before || before->list != list)) ||
            (next ? !after || after->list != list : lists->ignores_end[version]))
            continue;
        const size_t index = before ? node_index(before) + 1 : 0;
        if (index != (after ? node_index(after) : list->count))
            continue;
        if (version == VERSION_BASE)
            owner = list->owner;
        else if (!gaps_spacing_is_live(histories, owner, (Side)version) ||
                 meet_by_cancelled_change(histories, lists, (Side)version, previous, next))
            continue;
        note_gap(&found, version, list, index);
    }
    return found;
}

/* One side changed what precedes `next` and kept the gap; the other may have changed the gap. */
static Slice follow_respacing(const Histories *histories, const ListVersions *lists,
                              const NodeVersions *next, Slice gap)
{
    const Node *base = next ? next->in[VERSION_BASE] : NULL;
    const List *list = base ? base->list : (next ? NULL : lists->in[VERSION_BASE]);
    if (!list || !list->count ||
        (base && (place_of(histories, base, SIDE_LOCAL) || place_of(histories, base, SIDE_REMOTE))))
        return gap;
    const size_t index = base ? node_index(base) : list->count;
    const NodeVersions previous =
        index ? versions_of_base(histories, &list->items[index - 1]) : (NodeVersions){0};
    const Spellings old = gaps_between(histories, lists, index ? &previous : NULL, next);
    return old.has[VERSION_BASE] && slice_equal(gap, old.text[VERSION_BASE])
               ? gaps_choose_spelling(&old)
               : gap;
}

/* A new item that is spaced as its siblings were is spaced as the other side has spaced those:
 * each on its own line, say. */
static Slice follow_siblings(const Histories *histories, const ListVersions *lists,
                             const NodeVersions *previous, const NodeVersions *next, Slice gap)
{
    const List *base = lists->in[VERSION_BASE];
    const Side other = next->in[SIDE_LOCAL] ? SIDE_REMOTE : SIDE_LOCAL;
    if (!base || !base->count || base->has_words || !lists->in[other] || next->in[other] ||
        !change_is_live(history_at(histories, base->owner)->space[other]))
        return gap;
    /* One gap is a style only if the gap before the end tag has changed too. */
    const List *list = lists->in[other];
    if (base->count <= 2 && slice_equal(slice_span(list->tree->text, list_gap(list, list->count)),
                                        slice_span(base->tree->text, list_gap(base, base->count))))
        return gap;
    const size_t models[] = {previous ? min_size(1, base->count - 1) : 0,
                             previous ? base->count - 1 : 0};
    Slice usual = gap;
    for (size_t i = 0; i < COUNT_OF(models); i++) {
        const Node *model = &base->items[models[i]], *theirs = partner_of(histories, model, other);
        if (!theirs || is_moved(histories, model, other) ||
            !slice_equal(node_gap_before(model), gap) ||
            count_breaks(node_gap_before(theirs)) == count_breaks(gap))
            return gap;
        usual = node_gap_before(theirs);
    }
    return usual;
}

/* The gaps on one side of an item, from the versions in which it has a neighbour there. */
static Spellings gaps_beside(const ListVersions *lists, const NodeVersions *nodes, Edge edge)
{
    Spellings here = {0}, anywhere = {0};
    for (Version version = 0; version < VERSION_COUNT; version++) {
        const Node *node = nodes->in[version];
        const size_t index = node ? node_index(node) + (edge == EDGE_AFTER) : 0;
        if (node && index > 0 && index < node->list->count)
            note_gap(node->list == lists->in[version] ? &here : &anywhere, version, node->list,
                     index);
    }
    return has_any(&here) ? here : anywhere;
}

static Slice edge_gap(const ListVersions *lists, Edge edge)
{
    Spellings found = {0};
    for (Version version = 0; version < VERSION_COUNT; version++) {
        const List *list = lists->in[version];
        if (list && list->count && (edge == EDGE_BEFORE || !lists->ignores_end[version]))
            note_gap(&found, version, list, edge == EDGE_BEFORE ? 0 : list->count);
    }
    return gaps_choose_spelling(&found);
}

static const Node *any_node(const NodeVersions *nodes)
{
    if (nodes->in[VERSION_BASE])
        return nodes->in[VERSION_BASE];
    return nodes->in[VERSION_LOCAL] ? nodes->in[VERSION_LOCAL] : nodes->in[VERSION_REMOTE];
}

/* For two items that no version has side by side. */
static Slice invent_gap(const ListVersions *lists, const NodeVersions *previous,
                        const NodeVersions *next)
{
    const Spellings leads = gaps_beside(lists, next, EDGE_BEFORE),
                    trails = gaps_beside(lists, previous, EDGE_AFTER);
    const Slice lead = gaps_choose_spelling(&leads), trail = gaps_choose_spelling(&trails);
    const bool both_are_new = !previous->in[VERSION_BASE] && !next->in[VERSION_BASE];
    /* A blank line that stood in the gap belongs before both new runs, not between them too. */
    const bool repeats_blank_line =
        both_are_new && slice_count_byte(trail, '\n') == 1 && slice_count_byte(lead, '\n') > 1;
    if (has_any(&leads))
        return repeats_blank_line ? trail : lead;
    if (has_any(&trails))
        return trail;
    return any_node(next)->kind == NODE_PARAGRAPH ? slice_of("\n\n") : edge_gap(lists, EDGE_BEFORE);
}

static bool needs_space(const Node *before, const Node *after)
{
    if (before->kind != after->kind ||
        (before->kind != NODE_WORD && before->kind != NODE_SENTENCE &&
         before->kind != NODE_ATTRIBUTE))
        return false;
    const Slice left = node_text(before);
    return before->kind == NODE_ATTRIBUTE ||
           (!unicode_is_unspaced(utf8_read(left, utf8_align(left, left.size - 1)).code) &&
            !unicode_is_unspaced(utf8_read(node_text(after), 0).code));
}

Slice gaps_choose(const Histories *histories, const ListVersions *lists,
                  const NodeVersions *previous, const NodeVersions *next)
{
    const Node *before = previous ? previous->in[VERSION_BASE] : NULL,
               *after = next ? next->in[VERSION_BASE] : NULL;
    const NodeHistory *owner = before && after == before + 1 && after->list == before->list
                                   ? history_at(histories, node_parent(before))
                                   : NULL;
    /* Most gaps lie between neighbours that nobody has moved or spaced anew. */
    if (owner && !owner->space[SIDE_LOCAL] && !owner->space[SIDE_REMOTE] &&
        !history_at(histories, before) && !history_at(histories, after))
        return node_gap_before(after);
    const Spellings found = gaps_between(histories, lists, previous, next);
    Slice gap = choose_breaks(lists, found);
    if (found.has[VERSION_BASE])
        return gap;
    if (has_any(&found) && next && !next->in[VERSION_BASE])
        return follow_siblings(histories, lists, previous, next, gap);
    if (has_any(&found)) {
        const Slice respaced = follow_respacing(histories, lists, next, gap);
        return respaced.size ? respaced : gap;
    }
    if (!next)
        return edge_gap(lists, EDGE_AFTER);
    if (!previous) {
        gap = edge_gap(lists, EDGE_BEFORE);
        return !gap.size && any_node(next)->kind == NODE_ATTRIBUTE ? slice_of(" ") : gap;
    }
    gap = invent_gap(lists, previous, next);
    if (any_node(next)->list->tree->is_verbatim)
        return gap.size || any_node(next)->kind != NODE_SENTENCE ? gap : slice_of("\n");
    return !gap.size && needs_space(any_node(previous), any_node(next)) ? slice_of(" ") : gap;
}
