/* The matching says which blocks are which, and where they went. Below the paragraph it is too
 * fine for a reader, so the walk goes down the changed pairs until it meets a unit (units.h),
 * and that is compared anew, as tokens.
 *
 * Above the units, what lies between two stable siblings was removed, added or moved. A move is
 * reported once, where it arrives. A node that moved into a unit is not followed, and shows as
 * removed in one place and added in the other. */
#include "merge/redline/by_nodes.h"

#include "merge/redline/reversals.h"
#include "merge/redline/sections.h"
#include "merge/redline/strokes.h"
#include "merge/redline/tokenize.h"
#include "merge/redline/units.h"

#include <assert.h>

/* Added nodes that are tried as the replacement of a removed one. Each try splits both into tokens.
 */
enum { REPLACEMENTS_TRIED = 4 };

typedef struct {
    Drafting *drafting;
    Matching *matching;
    Nodes departed; /* older nodes that are elsewhere now */
    Table arrived;  /* the numbers of those that were compared at their new place */
} Walk;

/* What both versions have between two stable siblings. */
typedef struct {
    Nodes nodes[AGE_COUNT]; /* a wrapper is followed by its children; NULL once dealt with */
    Span spans[AGE_COUNT];
} Region;

static void compare_pair(Walk *walk, Node *older, Node *newer, AmendmentKind kind);

static bool have_equal_bytes(const Walk *walk, Span older, Span newer)
{
    return slice_equal(slice_span(drafting_text(walk->drafting, AGE_OLDER), older),
                       slice_span(drafting_text(walk->drafting, AGE_NEWER), newer));
}

/* Appends it, with the section of `subject`. False if memory has run out. */
static bool add_amendment(Walk *walk, Amendment amendment, Node *subject)
{
    Drafting *drafting = walk->drafting;
    Redline *redline = drafting->redline;
    const Age age = subject->list->tree == walk->matching->base ? AGE_OLDER : AGE_NEWER;
    Buffer section = {0};
    if (redline->format == FORMAT_XML)
        section_of_node(subject, &section);
    else
        section_of_line(drafting_text(drafting, age), subject->span.start, false, &section);
    amendment.section = drafting_keep(drafting, age, buffer_slice(&section));
    amendment.reversals = (Span){redline->reversals.count, redline->reversals.count};
    drafting->failed |= section.failed || !ARRAY_PUSH(&redline->amendments, amendment);
    buffer_free(&section);
    return !drafting->failed;
}

static Span span_of(Siblings nodes, Extent extent)
{
    return extent == EXTENT_ALL ? siblings_span(nodes) : blocks_start_tag(nodes.first);
}

/* Makes an amendment of nodes whose tokens differ, or that moved, and returns whether it did.
 * `places` count where a version has no nodes. */
static bool compare_tokens(Walk *walk, const Siblings nodes[AGE_COUNT], Extent extent,
                           AmendmentKind kind, const Span places[AGE_COUNT])
{
    Drafting *drafting = walk->drafting;
    Amendment amendment = {.kind = kind};
    Tokens tokens[AGE_COUNT] = {0};
    Hunks hunks = {0};
    const Age shown = nodes[AGE_NEWER].count ? AGE_NEWER : AGE_OLDER;
    EACH_AGE (age)
        amendment.places[age] = nodes[age].count ? span_of(nodes[age], extent) : places[age];
    if (!nodes[!shown].count && span_size(amendment.places[shown]) > UNITS_LARGEST_TOKENIZED) {
        strokes_write_unsplit(drafting, &amendment, shown,
                              slice_span(drafting_text(drafting, shown), amendment.places[shown]));
        return add_amendment(walk, amendment, nodes[shown].first);
    }
    tokenize_nodes(tokens, walk->matching, nodes, extent);
    drafting->failed |= !alignment_find(tokens, &hunks);
    bool differs = !drafting->failed && (hunks.count || kind == AMENDMENT_MOVED);
    if (differs) {
        strokes_write(drafting, &amendment, tokens, &hunks);
        differs = add_amendment(walk, amendment, nodes[shown].first);
    } else if (!tokens[AGE_NEWER].blocks.count) {
        drafting->redline->reformatted +=
            !have_equal_bytes(walk, amendment.places[AGE_OLDER], amendment.places[AGE_NEWER]);
    }
    if (differs && kind == AMENDMENT_CHANGED) {
        reversals_add_change(drafting, &amendment, &tokens[AGE_OLDER].blocks);
        if (extent == EXTENT_START_TAG)
            reversals_add_end_tag(drafting, nodes[AGE_OLDER].first, nodes[AGE_NEWER].first);
    } else if (differs && kind == AMENDMENT_MOVED) {
        reversals_add_move(drafting, nodes[AGE_OLDER].first, nodes[AGE_NEWER].first);
    }
    ARRAY_FREE(&hunks);
    EACH (block, &tokens[AGE_NEWER].blocks)
        compare_pair(walk, matching_partner(walk->matching, *block), *block, AMENDMENT_CHANGED);
    EACH_AGE (age)
        tokens_free(&tokens[age]);
    return differs;
}

static void compare_two(Walk *walk, Node *older, Node *newer, Extent extent, AmendmentKind kind)
{
    (void)compare_tokens(walk, (Siblings[]){{older, 1}, {newer, 1}}, extent, kind, NULL);
}

/* What a wrapper holds counts as if it stood in the region itself. */
static void gather(Walk *walk, Siblings siblings, Nodes *nodes)
{
    for (Node *node = siblings.first; node < siblings.first + siblings.count; node++) {
        walk->drafting->failed |= !ARRAY_PUSH(nodes, node);
        if (units_is_wrapper(walk->drafting, node))
            gather(walk, siblings_inside(node), nodes);
    }
}

/* The matching leaves apart what it is not sure of; to a reader the likeness is still of use. */
static void compare_replacements(Walk *walk, Region *region)
{
    Nodes *gone = &region->nodes[AGE_OLDER], *come = &region->nodes[AGE_NEWER];
    const bool are_alone = gone->count == 1 && come->count == 1;
    size_t next = 0;
    EACH (older, gone) {
        if (!units_is_lone(walk->drafting, *older))
            continue;
        for (size_t i = next, tried = 0; i < come->count && tried < REPLACEMENTS_TRIED; i++) {
            Node *newer = come->items[i];
            if (!units_is_lone(walk->drafting, newer))
                continue;
            tried++;
            if (units_is_replacement(walk->drafting, *older, newer, are_alone)) {
                compare_two(walk, *older, newer, EXTENT_ALL, AMENDMENT_CHANGED);
                *older = come->items[i] = NULL;
                next = i + 1;
                break;
            }
        }
    }
}

/* Nodes that one version has and the other lacks within `spans`; of a wrapper, only the tags. */
static void report_one_sided(Walk *walk, Age age, Siblings siblings, const Span spans[AGE_COUNT])
{
    const bool is_wrapper = units_is_wrapper(walk->drafting, siblings.first);
    if (is_wrapper && siblings.first->kind == NODE_ENTRY) /* which has no tags */
        return;
    Siblings nodes[AGE_COUNT] = {{0}, {0}};
    nodes[age] = siblings;
    const Span places[] = {{spans[AGE_OLDER].start, spans[AGE_OLDER].start},
                           {spans[AGE_NEWER].start, spans[AGE_NEWER].start}};
    const AmendmentKind kind = age == AGE_OLDER ? AMENDMENT_REMOVED : AMENDMENT_ADDED;
    if (!compare_tokens(walk, nodes, is_wrapper ? EXTENT_TAGS : EXTENT_ALL, kind, places))
        return;
    if (is_wrapper)
        reversals_add_wrapper(walk->drafting, age, siblings.first, spans[AGE_NEWER]);
    else
        reversals_add_nodes(walk->drafting, age, siblings, spans[AGE_NEWER]);
}

/* How many nodes from `index` on make one amendment: lone neighbours do, and others stand alone. */
static size_t count_together(Walk *walk, const Nodes *nodes, size_t index)
{
    Node *first = nodes->items[index];
    size_t count = 1;
    if (units_is_lone(walk->drafting, first))
        while (index + count < nodes->count && nodes->items[index + count] == first + count &&
               units_is_lone(walk->drafting, first + count))
            count++;
    return count;
}

static void report_region(Walk *walk, const Region *region, Age age)
{
    const Nodes *nodes = &region->nodes[age];
    size_t reached = 0; /* in the older text, by the nodes that have stayed */
    for (size_t i = 0, count = 0; i < nodes->count && !walk->drafting->failed; i += count) {
        Node *node = nodes->items[i];
        count = count_together(walk, nodes, i);
        if (!node)
            continue;
        Node *partner = matching_partner(walk->matching, node);
        if (!partner) {
            report_one_sided(walk, age, (Siblings){node, count}, region->spans);
        } else if (age == AGE_OLDER) {
            walk->drafting->failed |= !ARRAY_PUSH(&walk->departed, node);
        } else {
            /* In the same region and in order, it has only come into or out of a wrapper. */
            const bool stays = span_holds(region->spans[AGE_OLDER], partner->span.start) &&
                               partner->span.start >= reached;
            reached = stays ? partner->span.end : reached;
            compare_pair(walk, partner, node, stays ? AMENDMENT_CHANGED : AMENDMENT_MOVED);
        }
    }
}

static void compare_region(Walk *walk, const List *const lists[AGE_COUNT],
                           const Span ranges[AGE_COUNT])
{
    Region region = {0};
    Span first_gaps[AGE_COUNT];
    EACH_AGE (age) {
        assert(ranges[age].start <= ranges[age].end);
        first_gaps[age] = list_gap(lists[age], ranges[age].start);
        region.spans[age] =
            (Span){first_gaps[age].start, list_gap(lists[age], ranges[age].end).start};
        if (span_size(ranges[age]))
            gather(walk, (Siblings){&lists[age]->items[ranges[age].start], span_size(ranges[age])},
                   &region.nodes[age]);
    }
    if (!region.nodes[AGE_OLDER].count && !region.nodes[AGE_NEWER].count) {
        walk->drafting->redline->reformatted +=
            !have_equal_bytes(walk, first_gaps[AGE_OLDER], first_gaps[AGE_NEWER]);
    } else if (!walk->drafting->failed) {
        compare_replacements(walk, &region);
        report_region(walk, &region, AGE_OLDER);
        report_region(walk, &region, AGE_NEWER);
    }
    EACH_AGE (age)
        ARRAY_FREE(&region.nodes[age]);
}

/* Widens a range of items by the fragments on both sides of it, but not below `floor`. */
static Span with_fragments(Walk *walk, const List *list, Span range, size_t floor)
{
    while (range.end < list->count && units_is_fragment(walk->drafting, &list->items[range.end]))
        range.end++;
    while (range.start > floor && units_is_fragment(walk->drafting, &list->items[range.start - 1]))
        range.start--;
    return range;
}

/* A stable paragraph makes one unit with what was split from it or joined to it. */
static void compare_children(Walk *walk, const List *older, const List *newer)
{
    const List *const lists[] = {older, newer};
    size_t done[AGE_COUNT] = {0, 0};
    for (Stretch stretch = {.base = older, .other = newer};
         !walk->drafting->failed && matching_next_stretch(walk->matching, &stretch);) {
        Span ranges[] = {{done[AGE_OLDER], stretch.before.end},
                         {done[AGE_NEWER], stretch.after.end}};
        if (stretch.before.end == older->count) {
            compare_region(walk, lists, ranges);
            break;
        }
        Node *stable = &older->items[stretch.before.end];
        const bool is_changed_text = !matching_has(walk->matching, stable, MATCH_SAME) &&
                                     blocks_is_running_text(walk->matching, stable);
        Siblings group[AGE_COUNT];
        EACH_AGE (age) {
            Span taken = {ranges[age].end, ranges[age].end + 1};
            if (is_changed_text)
                taken = with_fragments(walk, lists[age], taken, ranges[age].start);
            group[age] = (Siblings){&lists[age]->items[taken.start], span_size(taken)};
            ranges[age].end = taken.start;
            done[age] = taken.end;
        }
        compare_region(walk, lists, ranges);
        if (group[AGE_OLDER].count > 1 || group[AGE_NEWER].count > 1)
            (void)compare_tokens(walk, group, EXTENT_ALL, AMENDMENT_CHANGED, NULL);
        else
            compare_pair(walk, stable, group[AGE_NEWER].first, AMENDMENT_CHANGED);
    }
}

static void compare_pair(Walk *walk, Node *older, Node *newer, AmendmentKind kind)
{
    assert(matching_partner(walk->matching, older) == newer);
    const bool is_same = matching_has(walk->matching, older, MATCH_SAME);
    const bool is_move = kind == AMENDMENT_MOVED, is_element = older->kind == NODE_ELEMENT;
    if (!matching_has(walk->matching, older, MATCH_STABLE))
        walk->drafting->failed |= !table_set(&walk->arrived, older->number, 1);
    if (walk->drafting->failed || (is_same && !is_move))
        return;
    if (units_is_unit(walk->drafting, older, newer) || (is_move && !is_element)) {
        compare_two(walk, older, newer, EXTENT_ALL, kind);
        return;
    }
    if (is_move)
        compare_two(walk, older, newer, EXTENT_TAGS, kind);
    else if (is_element &&
             !have_equal_bytes(walk, blocks_start_tag(older), blocks_start_tag(newer)))
        compare_two(walk, older, newer, EXTENT_START_TAG, kind);
    if (!is_same)
        compare_children(walk, node_list(older, LIST_CONTENT), node_list(newer, LIST_CONTENT));
}

void by_nodes_amend(Drafting *drafting)
{
    Matching *matching = drafting_matching(drafting);
    Walk walk = {.drafting = drafting, .matching = matching};
    compare_pair(&walk, &matching->base->root, &matching->other->root, AMENDMENT_CHANGED);
    /* What went into a unit was shown as added there, so it is shown as removed where it was. */
    EACH (node, &walk.departed) {
        if (drafting->failed || table_get(&walk.arrived, (*node)->number))
            continue;
        const size_t back = reversals_place_of_return(matching, *node);
        const size_t place =
            back == NO_OFFSET ? matching_partner(matching, *node)->span.start : back;
        report_one_sided(&walk, AGE_OLDER, (Siblings){*node, 1},
                         (Span[]){(*node)->span, {place, place}});
    }
    drafting->failed |= matching->failed;
    ARRAY_FREE(&walk.departed);
    table_free(&walk.arrived);
}
