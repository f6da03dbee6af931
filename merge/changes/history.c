/* Reading the changes off a matching.
 *
 * Each pair that differs is recorded by itself: its name or characters, its form, its spacing, and
 * a run for every stretch between two stable children. Parts that belong together are joined by
 * union-find, with `compound` as the parent link, which histories_finish flattens.
 *
 * The shortcut: a run with words in it is one compound however long it is, so that a replacement is
 * kept or cancelled in one piece. Only among blocks is each item a change of its own. */
#include "merge/changes/history.h"

#include "merge/diff/likeness.h"
#include "model/tree/scan.h"

#include <assert.h>

typedef struct {
    Histories *histories;
    Side side;
    ARRAY(Run) runs; /* scratch */
} Builder;

NodeHistory *history_of(Histories *histories, const Node *node)
{
    NodeHistories *known = &histories->by_number[histories_tree_index(histories, node)];
    if (!ARRAY_EXTEND(known, node->number + (size_t)1)) {
        histories->failed = true;
        return &histories->scratch;
    }
    NodeHistory **slot = &known->items[node->number];
    const NodeHistory *shared = *slot && (*slot)->is_shared ? *slot : NULL;
    if (!*slot || shared)
        *slot = ARENA_NEW(&histories->arena, NodeHistory);
    if (*slot && shared)
        memcpy((*slot)->place, shared->place, sizeof shared->place);
    histories->failed |= !*slot;
    return *slot ? *slot : &histories->scratch;
}

static void mark_dirty(Histories *histories, const Node *node)
{
    for (; node && !history_of(histories, node)->is_dirty; node = node_parent(node))
        history_of(histories, node)->is_dirty = true;
}

static Change *add_change(Builder *builder, ChangeKind kind, Node *owner, Node *first)
{
    Histories *histories = builder->histories;
    Change *change = ARENA_NEW(&histories->arena, Change);
    if (!change || !ARRAY_PUSH(&histories->parts, change)) {
        histories->failed = true;
        return NULL;
    }
    const Node *partner = partner_of(histories, first, builder->side);
    *change = (Change){.kind = kind,
                       .side = builder->side,
                       .owner = owner,
                       .first = first,
                       .count = 1,
                       .before = first->span,
                       .after = partner ? partner->span : first->span,
                       .compound = change};
    mark_dirty(histories, owner);
    return change;
}

static Change *find_compound(Change *change)
{
    while (change->compound != change) {
        change->compound = change->compound->compound;
        change = change->compound;
    }
    return change;
}

static void unite(Change *a, Change *b)
{
    if (a && b)
        find_compound(b)->compound = find_compound(a);
}

/* Gives the nodes that left a deleted node, or came into an inserted one, their part in that. */
static void include_descendants(Builder *builder, const Node *parent, Change *change)
{
    const Side side = builder->side;
    EACH (child, node_list(parent, LIST_CONTENT)) {
        if (!partner_of(builder->histories, child, side)) {
            if (holds_match(builder->histories, child, side))
                include_descendants(builder, child, change);
            continue;
        }
        Change *part = change;
        if (change->kind == CHANGE_DELETE) {
            part = add_change(builder, CHANGE_LEAVE, node_parent(child), child);
            unite(change, part);
            builder->histories->failed |= !ARRAY_PUSH(&builder->histories->moved, child);
        }
        history_of(builder->histories, child)->place[side] = part;
    }
}

/* The words of a long run share one history, until one of them needs its own. */
static void note_place(Histories *histories, const Node *item, Change *change)
{
    NodeHistory *previous =
        change->count > 1 && node_is_wordlike(item) && node_is_wordlike(item - 1)
            ? history_at(histories, item - 1)
            : NULL;
    NodeHistories *known = &histories->by_number[histories_tree_index(histories, item)];
    if (previous && !previous->is_dirty && !previous->place[other_side(change->side)] &&
        !history_at(histories, item) && ARRAY_EXTEND(known, item->number + (size_t)1)) {
        previous->is_shared = true;
        known->items[item->number] = previous;
    } else {
        history_of(histories, item)->place[change->side] = change;
    }
}

/* Records that an item of a run goes or comes. `last` is the change of the item before it, which
 * words extend. NULL if memory runs out. */
static Change *record_item(Builder *builder, const Run *run, Node *item, Change *last)
{
    const Side side = builder->side;
    const bool comes = item->list == run->own,
               is_move = partner_of(builder->histories, item, side) != NULL;
    const ChangeKind going = is_move ? CHANGE_LEAVE : CHANGE_DELETE;
    const ChangeKind kind = comes ? (is_move ? CHANGE_ARRIVE : CHANGE_INSERT) : going;
    Change *change = run->has_words && last && last->kind == kind ? last : NULL;
    if (change) {
        change->count++;
        (comes ? &change->after : &change->before)->end = item->span.end;
    } else if ((change = add_change(builder, kind, run->base->owner, item))) {
        const size_t there = comes ? list_gap(run->base, run->before.start).start
                                   : list_gap(run->own, run->after.start).start;
        change->before = comes ? (Span){there, there} : item->span;
        change->after = comes ? item->span : (Span){there, there};
        change->is_layout = is_move && item->kind == NODE_ATTRIBUTE;
        unite(run->has_words ? last : NULL, change);
    } else {
        return NULL;
    }
    note_place(builder->histories, item, change);
    if (kind == CHANGE_LEAVE)
        builder->histories->failed |= !ARRAY_PUSH(&builder->histories->moved, item);
    if (!is_move && holds_match(builder->histories, item, side))
        include_descendants(builder, item, change);
    return change;
}

/* A sentence that has no end yet is just words, and so is a line of a source file. */
static bool counts_as_words(const Node *node)
{
    return node_is_wordlike(node) ||
           (node->kind == NODE_SENTENCE &&
            (node->list->tree->is_verbatim || !scan_ends_sentence(node_text(node))));
}

static Run describe_run(const Histories *histories, const Stretch *stretch, Side side)
{
    Run run = {.side = side,
               .base = stretch->base,
               .own = stretch->other,
               .before = stretch->before,
               .after = stretch->after,
               .position = span_size(stretch->before) ? item_position(stretch->before.start)
                                                      : gap_position(stretch->before.start)};
    for (size_t i = run.before.start; i < run.before.end; i++) {
        run.has_words |= counts_as_words(&run.base->items[i]);
        run.deletes |= !partner_of(histories, &run.base->items[i], side);
    }
    for (size_t i = run.after.start; i < run.after.end; i++) {
        const Node *item = &run.own->items[i];
        run.has_words |= counts_as_words(item);
        run.brings_moved |= partner_of(histories, item, side) || holds_match(histories, item, side);
    }
    return run;
}

static void record_list(Builder *builder, const List *base, const List *own)
{
    const Side side = builder->side;
    NodeHistory *history = history_of(builder->histories, base->owner);
    builder->runs.count = 0;
    for (Stretch stretch = {.base = base, .other = own};
         matching_next_stretch(builder->histories->matchings[side], &stretch);) {
        if (!span_size(stretch.before) && !span_size(stretch.after))
            continue;
        const Run run = describe_run(builder->histories, &stretch, side);
        Change *last = NULL;
        for (size_t i = run.before.start; i < run.before.end; i++)
            last = record_item(builder, &run, &base->items[i], last);
        for (size_t i = run.after.start; i < run.after.end; i++) {
            last = record_item(builder, &run, &own->items[i], last);
            if (last && list_kind(base) == LIST_CONTENT && base->owner->inner->collapsed)
                last->needs = history->form[side];
        }
        builder->histories->failed |= !ARRAY_PUSH(&builder->runs, run);
    }
    if (!builder->runs.count)
        return;
    Run *kept = arena_alloc(&builder->histories->arena, builder->runs.count, sizeof *kept);
    builder->histories->failed |= !kept;
    if (kept) {
        memcpy(kept, builder->runs.items, builder->runs.count * sizeof *kept);
        history->runs[side][list_kind(base)] = (Runs){kept, builder->runs.count};
    }
}

static Slice gap_text(const List *list, size_t index)
{
    return slice_span(list->tree->text, list_gap(list, index));
}

/* Whether two items that are neighbours in both lists are spaced differently. */
static bool spacing_differs(const Histories *histories, const List *base, const List *own,
                            Side side)
{
    size_t follows = 0; /* the index in `own` after the previous item's partner */
    for (size_t i = 0; i <= base->count; i++) {
        const Node *partner = i < base->count ? partner_of(histories, &base->items[i], side) : NULL;
        size_t index = i < base->count ? NO_OFFSET : own->count;
        if (partner && partner->list == own)
            index = node_index(partner);
        if (index != NO_OFFSET && index == follows &&
            !slice_equal(gap_text(base, i), gap_text(own, index)))
            return true;
        follows = index == NO_OFFSET ? NO_OFFSET : index + 1;
    }
    return false;
}

/* What follows the name in an element's end tag; empty for <a/>. */
static Slice end_tag_rest(const Node *element)
{
    const size_t content_end = node_list(element, LIST_CONTENT)->span.end;
    const Slice tag = slice_from(node_text(element), content_end - element->span.start);
    return slice_from(tag, scan_name(tag, min_size(strlen("</"), tag.size)));
}

/* A byte order mark before the content, or an end tag's spacing after it. */
static bool delimiters_differ(const Node *base, const Node *own)
{
    if (base->kind == NODE_ROOT)
        return node_list(base, LIST_CONTENT)->span.start !=
               node_list(own, LIST_CONTENT)->span.start;
    return base->kind == NODE_ELEMENT && node_list(base, LIST_CONTENT)->span.end < base->span.end &&
           node_list(own, LIST_CONTENT)->span.end < own->span.end &&
           !slice_equal(end_tag_rest(base), end_tag_rest(own));
}

static Change *add_layout(Builder *builder, ChangeKind kind, Node *node)
{
    Change *change = add_change(builder, kind, node, node);
    if (change)
        change->is_layout = true;
    return change;
}

static void record_pair(Builder *builder, Node *base)
{
    const Side side = builder->side;
    const Node *own = partner_of(builder->histories, base, side);
    NodeHistory *history = history_of(builder->histories, base);
    if (node_is_leaf(base)) {
        history->edit[side] =
            likeness_meaning(base) == likeness_meaning(own) && !node_is_wordlike(base)
                ? add_layout(builder, CHANGE_EDIT, base)
                : add_change(builder, CHANGE_EDIT, base, base);
        return;
    }
    if (!slice_equal(node_name(base), node_name(own)) &&
        (history->edit[side] = add_change(builder, CHANGE_EDIT, base, base))) {
        history->edit[side]->before.end = node_list(base, LIST_ATTRIBUTES)->span.start;
        history->edit[side]->after.end = node_list(own, LIST_ATTRIBUTES)->span.start;
    }
    if (base->inner->collapsed != own->inner->collapsed)
        history->form[side] = add_layout(builder, CHANGE_FORM, base);
    bool is_respaced = delimiters_differ(base, own);
    for (ListKind kind = 0; kind < LIST_COUNT; kind++) {
        record_list(builder, node_list(base, kind), node_list(own, kind));
        is_respaced = is_respaced || spacing_differs(builder->histories, node_list(base, kind),
                                                     node_list(own, kind), side);
    }
    if (is_respaced)
        history->space[side] = add_layout(builder, CHANGE_SPACE, base);
}

/* New indentation inside a moved node belongs to the move. */
static void tie_layout_to_move(const Histories *histories, Change *change)
{
    for (const Node *node = change->owner; node && !change->needs; node = node_parent(node))
        if (is_moved(histories, node, change->side) && node->kind != NODE_ATTRIBUTE)
            change->needs = place_of(histories, node, change->side);
}

void histories_add(Histories *histories, const Matching *matching, Side side)
{
    assert(!histories->matchings[side] && (side == SIDE_LOCAL || histories->matchings[SIDE_LOCAL]));
    histories->matchings[side] = matching;
    Builder builder = {.histories = histories, .side = side};
    const size_t first_part = histories->parts.count, first_moved = histories->moved.count;
    /* Growing step by step would leave as much memory behind as is used. */
    histories->failed |=
        !ARRAY_RESERVE(&histories->by_number[side], matching->other->node_count) ||
        !ARRAY_RESERVE(&histories->by_number[SIDE_COUNT], matching->base->node_count);
    EACH (node, &matching->changed)
        record_pair(&builder, *node);
    ARRAY_FREE(&builder.runs);
    EACH (node, &matching->closed)
        mark_dirty(histories, node_parent(*node));
    for (size_t i = first_moved; i < histories->moved.count; i++) {
        const Node *node = histories->moved.items[i];
        unite(place_of(histories, node, side),
              place_of(histories, partner_of(histories, node, side), side));
    }
    for (size_t i = first_part; i < histories->parts.count && histories->moved.count > first_moved;
         i++) {
        Change *part = histories->parts.items[i];
        if (part->is_layout && part->kind != CHANGE_FORM)
            tie_layout_to_move(histories, part);
    }
}

static int in_base_order(const void *a, const void *b)
{
    const Change *left = *(Change *const *)a, *right = *(Change *const *)b;
    int order = compare_sizes(left->before.start, right->before.start);
    if (!order)
        order = compare_sizes(left->side, right->side);
    return order ? order : compare_sizes(left->after.start, right->after.start);
}

bool histories_finish(Histories *histories)
{
    for (size_t i = histories->parts.count; i-- > 0;) {
        Change *part = histories->parts.items[i];
        Change *compound = part->compound = find_compound(part);
        if (compound == part) {
            histories->failed |= !ARRAY_PUSH(&histories->compounds, part);
        } else {
            assert(part->side == compound->side && !change_is_in_place(part));
            part->next_part = compound->next_part;
            compound->next_part = part;
        }
    }
    ARRAY_SORT(&histories->compounds, in_base_order);
    for (size_t i = 0; i < histories->compounds.count; i++)
        histories->compounds.items[i]->index = i;
    return !histories->failed;
}

void histories_free(Histories *histories)
{
    for (size_t tree = 0; tree < COUNT_OF(histories->by_number); tree++)
        ARRAY_FREE(&histories->by_number[tree]);
    arena_free(&histories->arena);
    ARRAY_FREE(&histories->parts);
    ARRAY_FREE(&histories->compounds);
    ARRAY_FREE(&histories->moved);
    histories->failed = false;
}

bool compound_is_kept(const Change *compound)
{
    bool is_live = !compound->is_cancelled;
    for (const Change *part = compound; part && is_live; part = part->next_part)
        is_live = !part->needs || change_is_live(part->needs);
    return is_live;
}

Change *run_first_change(const Histories *histories, const Run *run)
{
    return span_size(run->after)
               ? place_of(histories, &run->own->items[run->after.start], run->side)
               : place_of(histories, &run->base->items[run->before.start], run->side);
}
