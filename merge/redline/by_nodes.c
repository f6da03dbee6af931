#include "merge/redline/by_nodes.h"

#include "merge/redline/sections.h"

enum {
    MOST_FIELDS = 12,
    LARGEST_RECORD = 1500,
    LARGEST_SPLIT = 256 << 10, /* what comes or goes whole, and is larger, is shown as it stands */
    CANDIDATES_TRIED = 4,      /* as the successor of a node that has no partner */
    LEAST_ALIKE_PERCENT = 50,
    LEAST_KEPT_PERCENT = 25,
    LEAST_RENAMED_PERCENT = 70, /* with less in common, it is another element */
};

typedef struct {
    Drafting *drafting;
    const Matching *matching;
    Nodes departed; /* older nodes that are elsewhere now */
    Table arrived;  /* their numbers, once that is told */
} Walk;

/* What one stretch between stable siblings has, in both versions. */
typedef struct {
    Nodes nodes[AGE_COUNT];
    Span spans[AGE_COUNT];
} Upheaval;

static void compare_pair(Walk *walk, Node *older, Node *newer, AmendmentKind kind);

static Slice text_of(const Walk *walk, Age age)
{
    return (age == AGE_OLDER ? walk->matching->base : walk->matching->other)->text;
}

static Span with_gap_before(Siblings nodes)
{
    return (Span){list_gap(nodes.first->list, node_index(nodes.first)).start,
                  siblings_span(nodes).end};
}

static void reverse(Walk *walk, Span place, Age age, Span text)
{
    amendments_add_reversal(walk->drafting, place, slice_span(text_of(walk, age), text));
}

static bool begin_amendment(Walk *walk, Amendment amendment, Node *subject)
{
    Drafting *drafting = walk->drafting;
    Redline *redline = drafting->redline;
    const Age age = subject->list->tree == walk->matching->base ? AGE_OLDER : AGE_NEWER;
    Buffer section = {0};
    if (redline->format == FORMAT_XML)
        section_of_node(subject, &section);
    else
        section_of_line(text_of(walk, age), subject->span.start, false, &section);
    amendment.section = drafting_keep(drafting, age, buffer_slice(&section));
    amendment.reversals = (Span){redline->reversals.count, redline->reversals.count};
    drafting->failed |= section.failed || !ARRAY_PUSH(&redline->amendments, amendment);
    buffer_free(&section);
    return !drafting->failed;
}

/* The older text, with the blocks that are compared by themselves left as they are now. */
static void reverse_change(Walk *walk, const Amendment *amendment, const Nodes *blocks)
{
    Buffer restored = {0};
    size_t done = amendment->places[AGE_OLDER].start;
    if (!(walk->drafting->extras & REDLINE_WITH_REVERSALS))
        return;
    EACH (block, blocks) {
        buffer_add(&restored, slice_cut(text_of(walk, AGE_OLDER), done, (*block)->span.start));
        buffer_add(&restored, node_text(matching_partner(walk->matching, *block)));
        done = (*block)->span.end;
    }
    buffer_add(&restored,
               slice_cut(text_of(walk, AGE_OLDER), done, amendment->places[AGE_OLDER].end));
    walk->drafting->failed |= restored.failed;
    amendments_add_reversal(walk->drafting, amendment->places[AGE_NEWER], buffer_slice(&restored));
    buffer_free(&restored);
}

/* After the nearest earlier sibling that has stayed; NO_OFFSET if its parent is gone. */
static size_t place_of_return(const Walk *walk, const Node *older)
{
    const Node *parent = matching_partner(walk->matching, node_parent(older));
    for (const Node *sibling = older; parent && sibling > older->list->items;)
        if (matching_has(walk->matching, --sibling, MATCH_STABLE))
            return matching_partner(walk->matching, sibling)->span.end;
    return parent && parent->inner && !parent->inner->collapsed
               ? node_list(parent, LIST_CONTENT)->span.start
               : NO_OFFSET;
}

static void reverse_move(Walk *walk, Node *older, Node *newer)
{
    const size_t place = place_of_return(walk, older);
    if (place == NO_OFFSET)
        return;
    reverse(walk, with_gap_before((Siblings){newer, 1}), AGE_NEWER, (Span){0});
    reverse(walk, (Span){place, place}, AGE_OLDER, list_gap(older->list, node_index(older)));
    reverse(walk, (Span){place, place}, AGE_NEWER, newer->span);
}

/* Returns whether there is an amendment. `places` count where a version has no nodes. */
static bool compare_nodes(Walk *walk, const Siblings nodes[AGE_COUNT], Extent extent,
                          AmendmentKind kind, const Span places[AGE_COUNT])
{
    Drafting *drafting = walk->drafting;
    Amendment amendment = {.kind = kind};
    Tokens tokens[AGE_COUNT] = {{.failed = false}, {.failed = false}};
    Hunks hunks = {0};
    const Age shown = nodes[AGE_NEWER].count ? AGE_NEWER : AGE_OLDER;
    EACH_AGE(age)
    amendment.places[age] = !nodes[age].count
                                ? places[age]
                                : (extent == EXTENT_WHOLE ? siblings_span(nodes[age])
                                                          : tokens_start_tag_of(nodes[age].first));
    if (!nodes[!shown].count && span_size(amendment.places[shown]) > LARGEST_SPLIT) {
        strokes_write_whole(drafting, &amendment, shown,
                            slice_span(text_of(walk, shown), amendment.places[shown]));
        return begin_amendment(walk, amendment, nodes[shown].first);
    }
    tokens_of_nodes(tokens, walk->matching, nodes, extent);
    drafting->failed |= !alignment_find(tokens, &hunks);
    bool differs = !drafting->failed && (hunks.count || kind == AMENDMENT_MOVED);
    if (differs) {
        strokes_write(drafting, &amendment, tokens, &hunks);
        differs = begin_amendment(walk, amendment, nodes[shown].first);
    } else if (!tokens[AGE_NEWER].blocks.count) {
        drafting->redline->relaid +=
            !slice_equal(slice_span(text_of(walk, AGE_OLDER), amendment.places[AGE_OLDER]),
                         slice_span(text_of(walk, AGE_NEWER), amendment.places[AGE_NEWER]));
    }
    if (differs && kind == AMENDMENT_CHANGED)
        reverse_change(walk, &amendment, &tokens[AGE_OLDER].blocks);
    if (differs && kind == AMENDMENT_CHANGED && extent == EXTENT_START_TAG)
        reverse(walk, tokens_end_tag_of(nodes[AGE_NEWER].first), AGE_OLDER,
                tokens_end_tag_of(nodes[AGE_OLDER].first));
    if (differs && kind == AMENDMENT_MOVED)
        reverse_move(walk, nodes[AGE_OLDER].first, nodes[AGE_NEWER].first);
    ARRAY_FREE(&hunks);
    EACH (block, &tokens[AGE_NEWER].blocks)
        compare_pair(walk, matching_partner(walk->matching, *block), *block, AMENDMENT_CHANGED);
    EACH_AGE(age)
    tokens_free(&tokens[age]);
    return differs;
}

static bool is_loose(const Walk *walk, const Node *node)
{
    return !matching_partner(walk->matching, node) &&
           !matching_has(walk->matching, node, MATCH_HOLDS);
}

/* A few short fields, which are best seen together. */
static bool is_record(const Walk *walk, Node *node)
{
    const List *list = node_list(node, LIST_CONTENT);
    if (node->depth < 2 || list->count > MOST_FIELDS || span_size(node->span) > LARGEST_RECORD)
        return false;
    EACH (field, list)
        if (!tokens_is_running_text(field) || tokens_is_named_like_paragraph(field) ||
            matching_is_moved(walk->matching, field) ||
            (node->kind != NODE_ENTRY && field > list->items && field->inner &&
             !field->inner->collapsed && field->kind == NODE_ELEMENT &&
             slice_equal(node_name(field), node_name(field - 1)) &&
             span_size(field->span) > LARGEST_RECORD / MOST_FIELDS))
            return false;
    return true;
}

static bool has_loose_children_only(const Walk *walk, const Node *node)
{
    EACH (child, node_list(node, LIST_CONTENT))
        if (!is_loose(walk, child))
            return false;
    return true;
}

static bool is_one_unit(const Walk *walk, Node *older, Node *newer)
{
    const bool running[] = {tokens_is_running_text(older), tokens_is_running_text(newer)};
    if (running[AGE_OLDER] == running[AGE_NEWER])
        return running[AGE_OLDER] || (is_record(walk, older) && is_record(walk, newer));
    /* An element that was emptied or filled by moves is no paragraph. */
    const Node *text = running[AGE_OLDER] ? older : newer,
               *blocks = running[AGE_OLDER] ? newer : older;
    return text->kind != NODE_ELEMENT || !text->inner || text->inner->preserves_space ||
           node_list(text, LIST_CONTENT)->count || has_loose_children_only(walk, blocks);
}

static size_t percent_alike(Walk *walk, Node *older, Node *newer)
{
    Tokens tokens[AGE_COUNT] = {{.failed = false}, {.failed = false}};
    Table counts = {0};
    size_t shared = 0, all = 0;
    tokens_of_nodes(tokens, walk->matching, (Siblings[]){{older, 1}, {newer, 1}}, EXTENT_WHOLE);
    EACH_AGE(age)
    {
        for (size_t i = 0; !tokens[age].failed && i < tokens[age].hashes.count; i++) {
            const size_t size = tokens[age].lexemes.items[i].is_word
                                    ? span_size(tokens[age].lexemes.items[i].text)
                                    : 1;
            size_t *count = table_at(&counts, tokens[age].hashes.items[i]);
            all += size;
            if (count && age == AGE_OLDER)
                ++*count;
            else if (count && *count && (*count)--)
                shared += 2 * size;
        }
        tokens_free(&tokens[age]);
    }
    table_free(&counts);
    return all ? 100 * shared / all : 0;
}

/* How much of a node without a partner is still there, or was there before. */
static size_t size_kept(const Walk *walk, const Node *node)
{
    size_t size = 0;
    if (matching_partner(walk->matching, node) || is_loose(walk, node) || !node->inner)
        return matching_partner(walk->matching, node) ? span_size(node->span) : 0;
    EACH (child, node_list(node, LIST_CONTENT))
        size += size_kept(walk, child);
    return size;
}

/* Whether it is mainly a pair of tags that came or went around other nodes. */
static bool is_bracket(const Walk *walk, Node *node)
{
    return !matching_partner(walk->matching, node) && !is_loose(walk, node) &&
           !tokens_is_running_text(node) &&
           100 * size_kept(walk, node) >=
               LEAST_KEPT_PERCENT * span_size(node_list(node, LIST_CONTENT)->span);
}

/* What a wrap or an unwrap holds counts as if it stood in the stretch itself. */
static void gather(Walk *walk, Siblings siblings, Nodes *nodes)
{
    for (Node *node = siblings.first; node < siblings.first + siblings.count; node++) {
        walk->drafting->failed |= !ARRAY_PUSH(nodes, node);
        if (is_bracket(walk, node))
            gather(walk,
                   (Siblings){node_list(node, LIST_CONTENT)->items,
                              node_list(node, LIST_CONTENT)->count},
                   nodes);
    }
}

static bool is_plain(const Walk *walk, Node *node)
{
    return node && !matching_partner(walk->matching, node) && !is_bracket(walk, node);
}

/* The matching leaves apart what it is not sure of; to a reader the likeness is still of use. Those
 * that are compared become NULL. */
static void compare_successors(Walk *walk, Upheaval *upheaval)
{
    Nodes *gone = &upheaval->nodes[AGE_OLDER], *come = &upheaval->nodes[AGE_NEWER];
    size_t next = 0;
    EACH (older, gone) {
        for (size_t i = next, tried = 0;
             is_plain(walk, *older) && i < come->count && tried < CANDIDATES_TRIED; i++) {
            Node *newer = come->items[i];
            if (!is_plain(walk, newer) || (tried++, newer->kind != (*older)->kind) ||
                max_size(span_size(newer->span), span_size((*older)->span)) > LARGEST_SPLIT)
                continue;
            const bool is_namesake = slice_equal(node_name(newer), node_name(*older)),
                       is_alone = gone->count == 1 && come->count == 1;
            if ((!is_namesake && !is_alone) ||
                (!(is_alone && is_namesake && tokens_is_running_text(newer) &&
                   tokens_is_running_text(*older)) &&
                 percent_alike(walk, *older, newer) < LEAST_ALIKE_PERCENT))
                continue;
            (void)compare_nodes(walk, (Siblings[]){{*older, 1}, {newer, 1}}, EXTENT_WHOLE,
                                AMENDMENT_CHANGED, NULL);
            *older = come->items[i] = NULL;
            next = i + 1;
        }
    }
}

static void tell_lone(Walk *walk, Age age, Siblings siblings, const Span spans[AGE_COUNT])
{
    Siblings nodes[AGE_COUNT] = {{0}, {0}};
    const Span places[] = {{spans[AGE_OLDER].start, spans[AGE_OLDER].start},
                           {spans[AGE_NEWER].start, spans[AGE_NEWER].start}};
    const Node *node = siblings.first;
    const bool is_tags = is_bracket(walk, siblings.first);
    nodes[age] = siblings;
    if ((is_tags && node->kind == NODE_ENTRY) ||
        !compare_nodes(walk, nodes, is_tags ? EXTENT_TAGS : EXTENT_WHOLE,
                       age == AGE_OLDER ? AMENDMENT_REMOVED : AMENDMENT_ADDED, places))
        return;
    const Span whole = with_gap_before(siblings),
               opening = is_tags ? (Span){whole.start, tokens_start_tag_of(node).end} : whole;
    const Span closing =
        is_tags ? (Span){ARRAY_LAST(node_list(node, LIST_CONTENT)).span.end, node->span.end}
                : (Span){0};
    reverse(walk, age == AGE_NEWER ? opening : places[AGE_NEWER], AGE_OLDER,
            age == AGE_NEWER ? (Span){0} : opening);
    if (is_tags)
        reverse(walk,
                age == AGE_NEWER ? closing : (Span){spans[AGE_NEWER].end, spans[AGE_NEWER].end},
                AGE_OLDER, age == AGE_NEWER ? (Span){0} : closing);
}

/* Whether the node has only come into or out of new tags. */
static bool has_stayed(const Upheaval *upheaval, const Node *older, size_t reached)
{
    return span_holds(upheaval->spans[AGE_OLDER], older->span.start) &&
           older->span.start >= reached;
}

static void tell_upheaval(Walk *walk, Upheaval *upheaval)
{
    size_t reached = 0;
    compare_successors(walk, upheaval);
    EACH_AGE(age)
    {
        const Nodes *nodes = &upheaval->nodes[age];
        for (size_t i = 0, count = 1; i < nodes->count && !walk->drafting->failed; i += count) {
            Node *node = nodes->items[i],
                 *partner = node ? matching_partner(walk->matching, node) : NULL;
            for (count = 1; is_plain(walk, node) && i + count < nodes->count &&
                            nodes->items[i + count] == node + count &&
                            is_plain(walk, node + count);)
                count++;
            if (node && !partner) {
                tell_lone(walk, age, (Siblings){node, count}, upheaval->spans);
            } else if (node && age == AGE_OLDER) {
                walk->drafting->failed |= !ARRAY_PUSH(&walk->departed, node);
            } else if (node) {
                const bool stays = has_stayed(upheaval, partner, reached);
                reached = stays ? partner->span.end : reached;
                compare_pair(walk, partner, node, stays ? AMENDMENT_CHANGED : AMENDMENT_MOVED);
            }
        }
    }
}

static void compare_stretch(Walk *walk, const List *const lists[AGE_COUNT],
                            const Span ranges[AGE_COUNT])
{
    Upheaval upheaval = {0};
    EACH_AGE(age)
    {
        const size_t start = list_gap(lists[age], ranges[age].start).start;
        upheaval.spans[age] = (Span){start, list_gap(lists[age], ranges[age].end).start};
        if (span_size(ranges[age]))
            gather(walk, (Siblings){&lists[age]->items[ranges[age].start], span_size(ranges[age])},
                   &upheaval.nodes[age]);
    }
    if (!upheaval.nodes[AGE_OLDER].count && !upheaval.nodes[AGE_NEWER].count)
        walk->drafting->redline->relaid +=
            !slice_equal(slice_span(text_of(walk, AGE_OLDER),
                                    list_gap(lists[AGE_OLDER], ranges[AGE_OLDER].start)),
                         slice_span(text_of(walk, AGE_NEWER),
                                    list_gap(lists[AGE_NEWER], ranges[AGE_NEWER].start)));
    else if (!walk->drafting->failed)
        tell_upheaval(walk, &upheaval);
    EACH_AGE(age)
    ARRAY_FREE(&upheaval.nodes[age]);
}

/* Whether a node has no partner but words from a neighbour, as after a split or before a join. */
static bool is_half(const Walk *walk, const List *list, size_t index)
{
    Node *node = index < list->count ? &list->items[index] : NULL;
    return is_plain(walk, node) && !is_loose(walk, node) && tokens_is_running_text(node);
}

static void compare_children(Walk *walk, const List *older, const List *newer)
{
    const List *const lists[] = {older, newer};
    size_t done[AGE_COUNT] = {0, 0};
    for (Stretch stretch = {.base = older, .other = newer};
         !walk->drafting->failed && matching_next_stretch(walk->matching, &stretch);) {
        Span ranges[] = {{done[AGE_OLDER], stretch.before.end},
                         {done[AGE_NEWER], stretch.after.end}};
        Node *stable = stretch.before.end < older->count ? &older->items[stretch.before.end] : NULL;
        const bool has_halves = stable && !matching_has(walk->matching, stable, MATCH_SAME) &&
                                tokens_is_running_text(stable);
        Siblings group[AGE_COUNT];
        EACH_AGE(age)
        {
            for (done[age] = ranges[age].end + 1;
                 has_halves && is_half(walk, lists[age], done[age]);)
                done[age]++;
            while (has_halves && span_size(ranges[age]) &&
                   is_half(walk, lists[age], ranges[age].end - 1))
                ranges[age].end--;
            group[age] = (Siblings){stable ? &lists[age]->items[ranges[age].end] : NULL,
                                    done[age] - ranges[age].end};
        }
        compare_stretch(walk, lists, ranges);
        if (stable && group[AGE_OLDER].count + group[AGE_NEWER].count > 2)
            (void)compare_nodes(walk, group, EXTENT_WHOLE, AMENDMENT_CHANGED, NULL);
        else if (stable)
            compare_pair(walk, stable, group[AGE_NEWER].first, AMENDMENT_CHANGED);
    }
}

static void compare_pair(Walk *walk, Node *older, Node *newer, AmendmentKind kind)
{
    const Siblings nodes[] = {{older, 1}, {newer, 1}};
    const bool is_same = matching_has(walk->matching, older, MATCH_SAME);
    if (!matching_has(walk->matching, older, MATCH_STABLE))
        walk->drafting->failed |= !table_set(&walk->arrived, older->number, 1);
    if (walk->drafting->failed || (is_same && kind != AMENDMENT_MOVED))
        return;
    const bool is_renamed =
        !slice_equal(node_name(older), node_name(newer)) &&
        span_size(older->span) + span_size(newer->span) < (size_t)8 * LARGEST_RECORD;
    if (is_one_unit(walk, older, newer) ||
        (is_renamed && percent_alike(walk, older, newer) < LEAST_RENAMED_PERCENT)) {
        (void)compare_nodes(walk, nodes, EXTENT_WHOLE, kind, NULL);
        return;
    }
    if (older->kind == NODE_ELEMENT &&
        (kind == AMENDMENT_MOVED ||
         !slice_equal(slice_span(text_of(walk, AGE_OLDER), tokens_start_tag_of(older)),
                      slice_span(text_of(walk, AGE_NEWER), tokens_start_tag_of(newer)))))
        (void)compare_nodes(walk, nodes, kind == AMENDMENT_MOVED ? EXTENT_TAGS : EXTENT_START_TAG,
                            kind, NULL);
    else if (kind == AMENDMENT_MOVED)
        (void)compare_nodes(walk, nodes, EXTENT_WHOLE, kind, NULL);
    if (!is_same && (older->kind == NODE_ELEMENT || kind != AMENDMENT_MOVED))
        compare_children(walk, node_list(older, LIST_CONTENT), node_list(newer, LIST_CONTENT));
}

void amendments_by_nodes(Drafting *drafting)
{
    Diff *diff = drafting->diff;
    Walk walk = {drafting, &diff->matching, {0}, {0}};
    compare_pair(&walk, &diff->older.root, &diff->newer.root, AMENDMENT_CHANGED);
    /* What went into a paragraph was shown as added there. */
    EACH (node, &walk.departed) {
        const size_t back = place_of_return(&walk, *node),
                     place = back == NO_OFFSET ? matching_partner(walk.matching, *node)->span.start
                                               : back;
        if (!drafting->failed && !table_get(&walk.arrived, (*node)->number))
            tell_lone(&walk, AGE_OLDER, (Siblings){*node, 1},
                      (Span[]){(*node)->span, {place, place}});
    }
    ARRAY_FREE(&walk.departed);
    table_free(&walk.arrived);
}
