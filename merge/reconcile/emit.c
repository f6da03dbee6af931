/* The base's tree is written from the root. A node with no change inside is copied as bytes, and so
 * is a new node that holds nothing old. Any other is put together from its planned items (plan.c)
 * and the gaps between them (gaps.c), so the work grows with the changes.
 *
 * The shortcut: nothing here keeps the result well-formed. It is checked afterwards,
 * in settle.c. */
#include "merge/reconcile/emit.h"

#include "merge/reconcile/gaps.h"
#include "merge/reconcile/leaves.h"
#include "merge/reconcile/plan.h"
#include "merge/reconcile/restyle.h"
#include "merge/reconcile/state.h"
#include "merge/reconcile/versions.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

#include <assert.h>

typedef struct {
    const Merge *merge;
    const Histories *histories;
    Output *output;
    Buffer *text;
    Plan plan; /* a stack: the lists of all open ancestors */
    size_t depth;
    size_t displaced;         /* how many open ancestors are new or moved */
    size_t moves[SIDE_COUNT]; /* how many open ancestors are elsewhere than that side has them */
    Restyle restyles[SIDE_COUNT]; /* for what each side wrote in the open list */
    bool failed;
} Emitter;

static void emit_node(Emitter *emitter, const Planned *planned);

/* What leads from one side to the result is the other side's work, and as sure as that. */
static Basis basis_for(const Histories *histories, const Node *base, Side side)
{
    return base ? matching_basis(histories->matchings[other_side(side)], base) : BASIS_PLAIN;
}

/* Where a side has a base node that lies inside something it left unchanged; else NO_OFFSET. */
static size_t start_in_unchanged(const Histories *histories, const Node *base, Side side)
{
    const Node *around = base;
    while (around && !partner_of(histories, around, side))
        around = node_parent(around);
    if (!around || !is_same(histories, around, side))
        return NO_OFFSET;
    return partner_of(histories, around, side)->span.start + base->span.start - around->span.start;
}

/* Whether the side's version of the item is known to have the bytes of the one that is written. */
static bool has_written_bytes(const Histories *histories, const Planned *planned, Side side)
{
    const Node *own = planned->nodes.in[side];
    if (planned->source == (Version)side || is_same(histories, own, side))
        return true;
    return !planned->nodes.in[VERSION_BASE] &&
           slice_equal(node_text(own), node_text(planned->nodes.in[planned->source]));
}

/* Notes that the node, or just its first byte, comes next in the result. */
static void note_origin(Emitter *emitter, const Planned *planned, size_t size)
{
    const Node *base = planned->nodes.in[VERSION_BASE];
    EACH_SIDE (side) {
        const Node *own = planned->nodes.in[side];
        const size_t from =
            own ? own->span.start : start_in_unchanged(emitter->histories, base, side);
        const size_t known =
            !own || has_written_bytes(emitter->histories, planned, side) ? size : 1;
        const Piece piece = {from, emitter->text->size, known, emitter->moves[side],
                             basis_for(emitter->histories, base, side)};
        emitter->failed |=
            piece.from != NO_OFFSET && !trace_add(&emitter->output->traces[side], piece);
    }
}

/* The versions of one of an item's lists that have a say: its source's, a united twin's, and for a
 * base node those of the sides that changed it. */
static ListVersions lists_of(const Histories *histories, const Planned *planned, ListKind kind)
{
    ListVersions lists = {0};
    for (Version version = 0; version < VERSION_COUNT; version++) {
        const Node *node = planned->nodes.in[version];
        const bool counts =
            version == planned->source || (node && plan_united(histories, planned)) ||
            (planned->source == VERSION_BASE && node && !is_same(histories, node, (Side)version));
        lists.in[version] = counts ? node_list(node, kind) : NULL;
    }
    return lists;
}

static bool is_displaced(const Histories *histories, const Planned *planned)
{
    const Node *base = planned->nodes.in[VERSION_BASE];
    return !base || is_moved(histories, base, SIDE_LOCAL) || is_moved(histories, base, SIDE_REMOTE);
}

static bool lies_in(Slice part, Slice text)
{
    return (uintptr_t)part.data - (uintptr_t)text.data < text.size;
}

/* A gap that comes from a side's text is indented in the other side's style. */
static void emit_gap(Emitter *emitter, const ListVersions *lists, const NodeVersions *previous,
                     const NodeVersions *next)
{
    const Slice gap = gaps_choose(emitter->histories, lists, previous, next);
    EACH_SIDE (side) {
        const List *list = lists->in[side];
        if (!list && next && next->in[side])
            list = next->in[side]->list;
        if (list && lies_in(gap, emitter->merge->texts[side])) {
            restyle_gap(&emitter->restyles[side], list, gap, emitter->text);
            return;
        }
    }
    buffer_add(emitter->text, gap);
}

/* Whether the item is new, and was put into another list than the one that it ends up in. */
static bool is_follower(const ListVersions *lists, const Planned *planned)
{
    return planned->source != VERSION_BASE &&
           planned->nodes.in[planned->source]->list != lists->in[planned->source];
}

/* If one side's new words end here and the other's follow as their rivals, the last of
 * those; else NULL. */
static const Node *rival_ending(const Emitter *emitter, const Planned *word,
                                const Planned *following)
{
    if (word->source == VERSION_BASE ||
        following->source != (Version)other_side((Side)word->source))
        return NULL;
    const Change *own =
                     place_of(emitter->histories, word->nodes.in[word->source], (Side)word->source),
                 *rival = place_of(emitter->histories, following->nodes.in[following->source],
                                   (Side)following->source);
    const bool are_rivals =
        own && rival && own->compound->is_in_conflict && rival->compound->is_in_conflict &&
        own->compound->kind == rival->compound->kind &&
        own->compound->before.end == rival->compound->before.end &&
        !own->compound->skips_deletion && word->nodes.in[word->source]->kind == NODE_WORD;
    return are_rivals ? rival->first + rival->count - 1 : NULL;
}

/* Whether the item is the base's, and neither side has done anything to it. */
static bool is_as_in_base(const Histories *histories, const Planned *planned)
{
    const Node *base = planned->nodes.in[VERSION_BASE];
    return planned->source == VERSION_BASE && !history_at(histories, base) &&
           !is_closed(histories, base, SIDE_LOCAL) && !is_closed(histories, base, SIDE_REMOTE);
}

/* How many items from `index` on can be copied in one piece, with the gaps between them. */
static size_t count_copied(const Emitter *emitter, size_t index, size_t end)
{
    const Planned *items = emitter->plan.items;
    if (emitter->output->wants_traces || !is_as_in_base(emitter->histories, &items[index]))
        return 1;
    const Node *first = items[index].nodes.in[VERSION_BASE];
    const NodeHistory *owner = history_at(emitter->histories, node_parent(first));
    size_t count = 1;
    while (owner && !owner->space[SIDE_LOCAL] && !owner->space[SIDE_REMOTE] &&
           index + count < end && items[index + count].nodes.in[VERSION_BASE] == first + count &&
           first[count].list == first->list && first[count].kind == first->kind &&
           is_as_in_base(emitter->histories, &items[index + count]))
        count++;
    return count;
}

/* Writes the planned item at `index` in the stack, and those up to `end` that can be copied in one
 * piece with it. Returns how many that makes. */
static size_t emit_items(Emitter *emitter, size_t index, size_t end)
{
    const Planned item = emitter->plan.items[index]; /* a copy, since the stack may grow */
    const Node *base = item.nodes.in[VERSION_BASE];
    const Node *rival =
        index + 1 < end ? rival_ending(emitter, &item, &emitter->plan.items[index + 1]) : NULL;
    const size_t count = count_copied(emitter, index, end);
    if (count > 1)
        buffer_add(emitter->text,
                   slice_cut(base->list->tree->text, base->span.start, base[count - 1].span.end));
    else if (rival)
        buffer_add(emitter->text,
                   leaves_leading_word(node_text(item.nodes.in[item.source]), node_text(rival)));
    else
        emit_node(emitter, &item);
    return count;
}

/* Whether the item is an element below the root element that is copied in its old place. */
static bool is_untouched(const Emitter *emitter, const Planned *planned)
{
    return !emitter->displaced && emitter->depth > 1 &&
           !is_displaced(emitter->histories, planned) &&
           planned->nodes.in[VERSION_BASE]->kind == NODE_ELEMENT &&
           !plan_descends(emitter->histories, planned);
}

/* Notes that what was written from `start` on is untouched, as one span with the last if it
 * `continues` that. */
static void note_untouched(Emitter *emitter, size_t start, bool continues)
{
    Spans *untouched = &emitter->output->untouched;
    if (continues && untouched->count)
        ARRAY_LAST(untouched).end = emitter->text->size;
    else
        emitter->failed |= !ARRAY_PUSH(untouched, (Span){start, emitter->text->size});
}

/* Whether the list is the content of an element around the focus, where all else is left out. */
static bool surrounds_focus(const List *list, const Node *focus)
{
    return focus && list && list_kind(list) == LIST_CONTENT && list->owner->depth &&
           list->owner != focus && node_within(focus, list->owner);
}

/* Writes the planned items from index `start` on with their gaps, and takes them off the stack. */
static void emit_list(Emitter *emitter, const ListVersions *lists, size_t start)
{
    const size_t end = emitter->plan.count;
    const Restyle usual[] = {emitter->restyles[SIDE_LOCAL], emitter->restyles[SIDE_REMOTE]};
    const Node *focus = emitter->output->focus;
    const bool is_around_focus = surrounds_focus(lists->in[VERSION_BASE], focus);
    Planned previous = {0};
    bool follows_untouched = false;
    for (size_t i = start; i < end; i++) {
        const Planned next = emitter->plan.items[i];
        const Node *base = next.nodes.in[VERSION_BASE];
        if (is_around_focus && !(base && node_within(focus, base)))
            continue;
        /* A follower's style holds from the gap before it to the gap after it. */
        if (is_follower(lists, &next))
            emitter->restyles[next.source] =
                restyle_follower(emitter->histories, next.nodes.in[next.source], (Side)next.source);
        emit_gap(emitter, lists, i > start && !is_around_focus ? &previous.nodes : NULL,
                 &next.nodes);
        if (!is_follower(lists, &next))
            memcpy(emitter->restyles, usual, sizeof usual);
        const size_t at = emitter->text->size;
        i += emit_items(emitter, i, end) - 1;
        assert(emitter->plan.count == end);
        const bool is_copy = is_untouched(emitter, &next);
        if (is_copy)
            note_untouched(emitter, at, follows_untouched);
        follows_untouched = is_copy;
        previous = emitter->plan.items[i];
    }
    memcpy(emitter->restyles, usual, sizeof usual);
    emit_gap(emitter, lists, end > start ? &previous.nodes : NULL, NULL);
    emitter->plan.count = start;
}

static size_t push_plan(Emitter *emitter, const Planned *planned, ListKind kind)
{
    const size_t start = emitter->plan.count;
    emitter->failed |=
        !plan_list(emitter->histories, planned, kind, emitter->merge->first, &emitter->plan);
    return start;
}

/* What follows the content of a node; of an end tag, what follows the name. */
static Slice tail_of(const Node *node)
{
    const Slice tail =
        slice_from(node_text(node), node_list(node, LIST_CONTENT)->span.end - node->span.start);
    return node->kind == NODE_ELEMENT && tail.size ? slice_from(tail, scan_name(tail, strlen("</")))
                                                   : tail;
}

static Slice head_of(const Node *node)
{
    return slice_cut(node_text(node), 0,
                     node_list(node, LIST_CONTENT)->span.start - node->span.start);
}

static Slice choose_delimiter(const Histories *histories, const Planned *planned,
                              Slice (*part_of)(const Node *))
{
    const ListVersions lists = lists_of(histories, planned, LIST_CONTENT);
    Spellings found = {0};
    for (Version version = 0; version < VERSION_COUNT; version++) {
        const Node *node = lists.in[version] ? lists.in[version]->owner : NULL;
        found.has[version] =
            node && !node->inner->collapsed &&
            (version == VERSION_BASE ||
             gaps_spacing_is_live(histories, planned->nodes.in[VERSION_BASE], (Side)version));
        if (found.has[version])
            found.text[version] = part_of(node);
    }
    return gaps_choose_spelling(&found);
}

/* The form of an element that ends up with no content. */
static bool stays_collapsed(const Histories *histories, const Node *base)
{
    EACH_SIDE (side)
        if (change_is_live(history_at(histories, base)->form[side]) &&
            !node_list(partner_of(histories, base, side), LIST_CONTENT)->count)
            return !base->inner->collapsed;
    return base->inner->collapsed;
}

static void emit_name(Emitter *emitter, const Planned *planned)
{
    if (planned->source == VERSION_BASE)
        leaves_write_edited(emitter->merge, planned->nodes.in[VERSION_BASE], node_name,
                            emitter->text);
    else
        buffer_add(emitter->text, node_name(planned->nodes.in[planned->source]));
}

static void emit_element(Emitter *emitter, const Planned *planned)
{
    ListVersions lists = lists_of(emitter->histories, planned, LIST_CONTENT);
    const size_t content = push_plan(emitter, planned, LIST_CONTENT);
    const bool collapses = planned->source == VERSION_BASE && content == emitter->plan.count &&
                           !gaps_choose(emitter->histories, &lists, NULL, NULL).size &&
                           stays_collapsed(emitter->histories, planned->nodes.in[VERSION_BASE]);
    buffer_add_byte(emitter->text, '<');
    emit_name(emitter, planned);
    lists = lists_of(emitter->histories, planned, LIST_ATTRIBUTES);
    /* The space in <a /> belongs to that form. */
    for (Version version = 0; version < VERSION_COUNT; version++)
        lists.ignores_end[version] =
            lists.in[version] && lists.in[version]->owner->inner->collapsed != collapses;
    emit_list(emitter, &lists, push_plan(emitter, planned, LIST_ATTRIBUTES));
    buffer_add_string(emitter->text, collapses ? "/>" : ">");
    if (collapses)
        return;
    lists = lists_of(emitter->histories, planned, LIST_CONTENT);
    const Restyle outer[] = {emitter->restyles[SIDE_LOCAL], emitter->restyles[SIDE_REMOTE]};
    gaps_settle_breaks(emitter->histories, &lists);
    for (Side side = 0; planned->source == VERSION_BASE && side < SIDE_COUNT; side++)
        emitter->restyles[side] = restyle_inside(emitter->histories, &lists, side, outer[side]);
    emit_list(emitter, &lists, content);
    memcpy(emitter->restyles, outer, sizeof outer);
    buffer_add_string(emitter->text, "</");
    emit_name(emitter, planned);
    const Slice tail = choose_delimiter(emitter->histories, planned, tail_of);
    buffer_add(emitter->text, tail.size ? tail : slice_of(">"));
}

static void emit_container(Emitter *emitter, const Planned *planned)
{
    const Node *node = planned->nodes.in[planned->source];
    if (node->kind == NODE_ELEMENT) {
        emit_element(emitter, planned);
        return;
    }
    ListVersions lists = lists_of(emitter->histories, planned, LIST_CONTENT);
    gaps_settle_breaks(emitter->histories, &lists);
    buffer_add(emitter->text, choose_delimiter(emitter->histories, planned, head_of));
    emit_list(emitter, &lists, push_plan(emitter, planned, LIST_CONTENT));
    buffer_add(emitter->text, tail_of(node));
}

static void descend(Emitter *emitter, const Planned *planned)
{
    const Node *base = planned->nodes.in[VERSION_BASE];
    const size_t displaced = base != &emitter->merge->trees[VERSION_BASE].root &&
                             is_displaced(emitter->histories, planned);
    emitter->displaced += displaced;
    emitter->depth++;
    const size_t start = emitter->text->size;
    emit_container(emitter, planned);
    if (emitter->output->wants_places && base && base->kind == NODE_ELEMENT && base->depth > 1)
        emitter->failed |=
            !ARRAY_PUSH(&emitter->output->places, (Place){base, {start, emitter->text->size}});
    emitter->depth--;
    emitter->displaced -= displaced;
}

static Slice version_of(const Histories *histories, const Node *base, Side side)
{
    return node_text(partner_of(histories, base, side) ? partner_of(histories, base, side) : base);
}

/* Whether a new node has lines that must be indented anew; it is then open. */
static bool is_restyled(Emitter *emitter, const Planned *planned)
{
    Node *node = planned->nodes.in[planned->source];
    if (planned->source == VERSION_BASE || !restyle_changes(&emitter->restyles[planned->source]) ||
        (!node_is_block(node) && node->kind != NODE_COMMENT) ||
        !text_line_start(node_text(node), span_size(node->span)))
        return false;
    emitter->failed |= !node_open(node);
    return node->inner != NULL;
}

/* The bytes of a node that is not put together. */
static Slice copy_of(const Histories *histories, const Planned *planned)
{
    EACH_SIDE (side)
        if (planned->nodes.in[side] && is_closed(histories, planned->nodes.in[side], side))
            return node_text(planned->nodes.in[side]);
    return node_text(planned->nodes.in[planned->source]);
}

static void emit_content(Emitter *emitter, const Planned *planned)
{
    const Node *node = planned->nodes.in[planned->source];
    const Side first = emitter->merge->first;
    /* Moves can nest deeper than either side did; the check then rejects what is copied here. */
    const bool copies =
        (!plan_descends(emitter->histories, planned) && !is_restyled(emitter, planned)) ||
        emitter->depth > MAX_DEPTH + 1;
    const Slice copy = copy_of(emitter->histories, planned);
    if (emitter->output->wants_traces && node->kind != NODE_ROOT &&
        (copies || node->kind < NODE_PARAGRAPH))
        note_origin(emitter, planned, copies && copy.data == node_text(node).data ? copy.size : 1);
    if (copies)
        buffer_add(emitter->text, copy);
    else if (planned->source == VERSION_BASE && history_at(emitter->histories, node)->is_doubled)
        leaves_write_both(node, version_of(emitter->histories, node, first),
                          version_of(emitter->histories, node, other_side(first)), emitter->text);
    else if (node->kind == NODE_ATTRIBUTE)
        leaves_write_attribute(emitter->merge, node, emitter->text);
    else if (node_is_leaf(node))
        leaves_write_edited(emitter->merge, node, node_text, emitter->text);
    else
        descend(emitter, planned);
}

/* Whether the node is moved in the result, as seen from one side. */
static bool has_moved_for(const Histories *histories, const Node *base, Side side)
{
    EACH_SIDE (mover)
        if (is_moved(histories, base, mover) && !is_rebracketed(histories, base, mover) &&
            change_is_live(place_of(histories, base, mover)) != (mover == side))
            return true;
    return false;
}

static void emit_node(Emitter *emitter, const Planned *planned)
{
    const Node *base = planned->nodes.in[VERSION_BASE];
    const bool counts_moves =
        emitter->output->wants_traces && (planned->source == VERSION_BASE || base);
    const size_t moves[] = {emitter->moves[SIDE_LOCAL], emitter->moves[SIDE_REMOTE]};
    EACH_SIDE (side)
        emitter->moves[side] += counts_moves && has_moved_for(emitter->histories, base, side);
    emit_content(emitter, planned);
    EACH_SIDE (side)
        emitter->moves[side] = moves[side];
}

bool emit_result(const Merge *merge, Output *output)
{
    Emitter emitter = {
        .merge = merge, .histories = &merge->histories, .output = output, .text = &output->text};
    const Planned root = {versions_of_base(&merge->histories, merge->trees[VERSION_BASE].top.items),
                          VERSION_BASE};
    buffer_clear(&output->text);
    /* An eighth more than the longer side usually holds what the other adds. */
    if (!output->focus)
        (void)buffer_reserve(
            &output->text,
            max_size(merge->texts[VERSION_LOCAL].size, merge->texts[VERSION_REMOTE].size) / 8 * 9);
    output->places.count = output->untouched.count = 0;
    EACH_SIDE (side)
        output->traces[side].count = 0;
    emit_node(&emitter, &root);
    assert(!emitter.plan.count && !emitter.depth && !emitter.displaced);
    if (merge->context_changed)
        output->untouched.count = 0;
    EACH_SIDE (side)
        trace_sort(&output->traces[side]);
    ARRAY_FREE(&emitter.plan);
    return !emitter.failed && !output->text.failed;
}

void emit_output_free(Output *output)
{
    buffer_free(&output->text);
    ARRAY_FREE(&output->untouched);
    ARRAY_FREE(&output->places);
    ARRAY_FREE(&output->states);
    EACH_SIDE (side)
        ARRAY_FREE(&output->traces[side]);
}
