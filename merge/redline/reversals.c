#include "merge/redline/reversals.h"

#include <assert.h>

void reversals_add(Drafting *drafting, Span place, Slice text)
{
    Redline *redline = drafting->redline;
    const size_t start = redline->text.size;
    if (drafting->failed || !(drafting->extras & REDLINE_WITH_REVERSALS))
        return;
    assert(redline->amendments.count);
    buffer_add(&redline->text, text);
    drafting->failed =
        redline->text.failed ||
        !ARRAY_PUSH(&redline->reversals, (Reversal){place, {start, redline->text.size}});
    ARRAY_LAST(&redline->amendments).reversals.end = redline->reversals.count;
}

static void replace(Drafting *drafting, Span place, Age age, Span text)
{
    reversals_add(drafting, place, slice_span(drafting_text(drafting, age), text));
}

static void erase(Drafting *drafting, Span place)
{
    reversals_add(drafting, place, slice_of(""));
}

static void insert(Drafting *drafting, size_t at, Age age, Span text)
{
    replace(drafting, (Span){at, at}, age, text);
}

static size_t start_of_gap_before(const Node *node)
{
    return list_gap(node->list, node_index(node)).start;
}

void reversals_add_change(Drafting *drafting, const Amendment *amendment, const Nodes *blocks)
{
    if (!(drafting->extras & REDLINE_WITH_REVERSALS))
        return;
    const Slice older = drafting_text(drafting, AGE_OLDER);
    Buffer restored = {0};
    size_t done = amendment->places[AGE_OLDER].start;
    EACH (block, blocks) {
        buffer_add(&restored, slice_cut(older, done, (*block)->span.start));
        buffer_add(&restored, node_text(matching_partner(drafting_matching(drafting), *block)));
        done = (*block)->span.end;
    }
    buffer_add(&restored, slice_cut(older, done, amendment->places[AGE_OLDER].end));
    drafting->failed |= restored.failed;
    reversals_add(drafting, amendment->places[AGE_NEWER], buffer_slice(&restored));
    buffer_free(&restored);
}

void reversals_add_end_tag(Drafting *drafting, const Node *older, const Node *newer)
{
    replace(drafting, blocks_end_tag(newer), AGE_OLDER, blocks_end_tag(older));
}

size_t reversals_place_of_return(const Matching *matching, const Node *older)
{
    const Node *parent = matching_partner(matching, node_parent(older));
    if (!parent)
        return NO_OFFSET;
    for (size_t i = node_index(older); i-- > 0;)
        if (matching_has(matching, &older->list->items[i], MATCH_STABLE))
            return matching_partner(matching, &older->list->items[i])->span.end;
    return parent->inner && !parent->inner->collapsed ? node_list(parent, LIST_CONTENT)->span.start
                                                      : NO_OFFSET;
}

void reversals_add_move(Drafting *drafting, const Node *older, const Node *newer)
{
    const size_t place = reversals_place_of_return(drafting_matching(drafting), older);
    if (place == NO_OFFSET)
        return;
    erase(drafting, (Span){start_of_gap_before(newer), newer->span.end});
    insert(drafting, place, AGE_OLDER, list_gap(older->list, node_index(older)));
    insert(drafting, place, AGE_NEWER, newer->span);
}

/* Of text that only one version has. */
static void undo(Drafting *drafting, Age age, Span text, size_t place)
{
    if (age == AGE_NEWER)
        erase(drafting, text);
    else
        insert(drafting, place, AGE_OLDER, text);
}

void reversals_add_nodes(Drafting *drafting, Age age, Siblings nodes, Span place)
{
    undo(drafting, age, (Span){start_of_gap_before(nodes.first), siblings_span(nodes).end},
         place.start);
}

void reversals_add_wrapper(Drafting *drafting, Age age, const Node *wrapper, Span place)
{
    const Span opening = {start_of_gap_before(wrapper), blocks_start_tag(wrapper).end};
    const Span closing = {siblings_span(siblings_inside(wrapper)).end, wrapper->span.end};
    undo(drafting, age, opening, place.start);
    undo(drafting, age, closing, place.end);
}
