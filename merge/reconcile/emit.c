#include "merge/reconcile/emit.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/lists.h"
#include "merge/reconcile/plan.h"
#include "merge/reconcile/restyle.h"
#include "merge/reconcile/splice.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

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

/* Notes that the node, or just its first byte, comes next in the result. */
static void note_origin(Emitter *emitter, const Planned *planned, size_t size)
{
    EACH_SIDE (side) {
        const Node *own = planned->entry.in[side], *base = planned->entry.in[VERSION_BASE];
        Piece piece = {own ? own->span.start : 0, emitter->text->size, size, emitter->moves[side],
                       basis_for(emitter->histories, base, side)};
        if (!own)
            piece.from = start_in_unchanged(emitter->histories, base, side);
        else if (planned->source != (Version)side && !is_same(emitter->histories, own, side) &&
                 (base ||
                  !slice_equal(node_text(own), node_text(planned->entry.in[planned->source]))))
            piece.size = 1;
        emitter->failed |=
            piece.from != NO_OFFSET && !trace_add(&emitter->output->traces[side], piece);
    }
}

/* The part of a base node that `part_of` names, from each side whose edit is live. */
static Spellings edited_spellings(const Histories *histories, const Node *base,
                                  Slice (*part_of)(const Node *))
{
    Spellings found = {.text[VERSION_BASE] = part_of(base), .has[VERSION_BASE] = true};
    EACH_SIDE (side) {
        if (change_is_live(edit_of(histories, base, side)))
            found.text[side] = part_of(partner_of(histories, base, side));
        found.has[side] = change_is_live(edit_of(histories, base, side));
    }
    return found;
}

static void emit_pair(Emitter *emitter, Slice first, Slice gap, Slice second)
{
    buffer_add(emitter->text, first);
    buffer_add(emitter->text, gap);
    buffer_add(emitter->text, second);
}

static Slice gap_between_copies(const Node *base)
{
    const List *list = base->list;
    if (base->kind == NODE_PARAGRAPH)
        return slice_of("\n\n");
    if (base->kind == NODE_WORD || base->kind == NODE_SENTENCE)
        return slice_of(unicode_is_unspaced(utf8_read(node_text(base), 0).code) ? "" : " ");
    return slice_span(list->tree->text, list_gap(list, node_index(base)));
}

/* Of two rival words that both close a clause, the first leaves that to the second. */
static Slice leading_word(Slice first, Slice second)
{
    const size_t ending = splice_punctuation_ending(second) ? splice_punctuation_ending(first) : 0;
    return slice_cut(first, 0, ending < first.size ? first.size - ending : first.size);
}

/* And the second leaves to the first a bracket or quote that both open. */
static Slice following_word(Slice first, Slice second)
{
    const size_t opening = splice_punctuation_opening(second);
    return slice_from(second, opening < second.size && opening == splice_punctuation_opening(first)
                                  ? opening
                                  : 0);
}

static void emit_edited(Emitter *emitter, const Node *base, Slice (*part_of)(const Node *))
{
    Spellings found = edited_spellings(emitter->histories, base, part_of);
    const Side first = emitter->merge->first, second = other_side(first);
    if (found.has[first] && found.has[second]) {
        EACH_SIDE (side)
            found.has[side] = !edit_of(emitter->histories, base, side)->is_layout ||
                              edit_of(emitter->histories, base, other_side(side))->is_layout;
    }
    if (!found.has[first] || !found.has[second] || edit_of(emitter->histories, base, first)->echo ||
        edit_of(emitter->histories, base, first)->is_layout)
        buffer_add(emitter->text, gaps_choose_spelling(&found));
    else if (!(lists_rule_of(base) &&
               lists_merge(lists_rule_of(base), found.text[VERSION_BASE], found.text[first],
                           found.text[second], emitter->text)) &&
             !splice_edits(found.text[VERSION_BASE], found.text[first], found.text[second],
                           SPLICE_LENIENT, emitter->text))
        emit_pair(emitter, leading_word(found.text[first], found.text[second]),
                  gap_between_copies(base), following_word(found.text[first], found.text[second]));
}

/* From the name to the opening quote. */
static Slice attribute_head(const Node *attribute)
{
    const Slice text = node_text(attribute);
    return slice_cut(text, 0, text.size - likeness_attribute_value(attribute).size - 1);
}

static void emit_attribute(Emitter *emitter, const Node *base)
{
    const Spellings heads = edited_spellings(emitter->histories, base, attribute_head);
    const Slice head = gaps_choose_spelling(&heads);
    Buffer *text = emitter->text;
    buffer_add(text, head);
    const size_t value = text->size;
    emit_edited(emitter, base, likeness_attribute_value);
    if (text->failed)
        return;
    /* One side changed the quotes, and the other put that quote into the value. */
    if (slice_has_byte(slice_from(buffer_slice(text), value), text->data[value - 1]))
        text->data[value - 1] = text->data[value - 1] == '"' ? '\'' : '"';
    buffer_add_byte(text, text->data[value - 1]);
}

static Frame frame_of(const Histories *histories, const Planned *planned, ListKind kind)
{
    Frame frame = {0};
    for (Version version = 0; version < VERSION_COUNT; version++) {
        const Node *node = planned->entry.in[version];
        const bool counts =
            version == planned->source || (node && plan_united(histories, planned)) ||
            (planned->source == VERSION_BASE && node && !is_same(histories, node, (Side)version));
        frame.in[version] = counts ? node_list(node, kind) : NULL;
    }
    return frame;
}

static bool is_displaced(const Histories *histories, const Planned *planned)
{
    const Node *base = planned->entry.in[VERSION_BASE];
    return !base || is_moved(histories, base, SIDE_LOCAL) || is_moved(histories, base, SIDE_REMOTE);
}

static void emit_gap(Emitter *emitter, const Frame *frame, const Entry *previous, const Entry *next)
{
    const Slice gap = gaps_choose(emitter->histories, frame, previous, next);
    EACH_SIDE (side) {
        const Slice text = emitter->merge->texts[side];
        const List *list =
            frame->in[side] || !next || !next->in[side] ? frame->in[side] : next->in[side]->list;
        if (list && (uintptr_t)gap.data - (uintptr_t)text.data < text.size) {
            restyle_gap(&emitter->restyles[side], list, gap, emitter->text);
            return;
        }
    }
    buffer_add(emitter->text, gap);
}

/* Whether the item is new, and was put into another list than the one that it ends up in. */
static bool is_carried(const Frame *frame, const Planned *planned)
{
    return planned->source != VERSION_BASE &&
           planned->entry.in[planned->source]->list != frame->in[planned->source];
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
                     place_of(emitter->histories, word->entry.in[word->source], (Side)word->source),
                 *rival = place_of(emitter->histories, following->entry.in[following->source],
                                   (Side)following->source);
    const bool are_rivals = own && rival && own->whole->is_in_conflict &&
                            rival->whole->is_in_conflict &&
                            own->whole->kind == rival->whole->kind &&
                            own->whole->before.end == rival->whole->before.end &&
                            !own->whole->spares && word->entry.in[word->source]->kind == NODE_WORD;
    return are_rivals ? rival->first + rival->count - 1 : NULL;
}

/* Whether the item is the base's, and neither side has done anything to it. */
static bool is_as_in_base(const Histories *histories, const Planned *planned)
{
    const Node *base = planned->entry.in[VERSION_BASE];
    return planned->source == VERSION_BASE && !history_at(histories, base) &&
           !is_closed(histories, base, SIDE_LOCAL) && !is_closed(histories, base, SIDE_REMOTE);
}

/* How many items from `index` on can be copied in one piece, with the gaps between them. */
static size_t count_copied(const Emitter *emitter, size_t index, size_t end)
{
    const Planned *items = emitter->plan.items;
    if (emitter->output->wants_traces || !is_as_in_base(emitter->histories, &items[index]))
        return 1;
    const Node *first = items[index].entry.in[VERSION_BASE];
    const NodeHistory *owner = history_at(emitter->histories, node_parent(first));
    size_t count = 1;
    while (owner && !owner->space[SIDE_LOCAL] && !owner->space[SIDE_REMOTE] &&
           index + count < end && items[index + count].entry.in[VERSION_BASE] == first + count &&
           first[count].list == first->list && first[count].kind == first->kind &&
           is_as_in_base(emitter->histories, &items[index + count]))
        count++;
    return count;
}

/* Writes the planned items from index `start` on with their gaps, and takes them off the stack. */
static void emit_list(Emitter *emitter, const Frame *frame, size_t start)
{
    Spans *untouched = &emitter->output->untouched;
    const size_t end = emitter->plan.count;
    const Restyle usual[] = {emitter->restyles[SIDE_LOCAL], emitter->restyles[SIDE_REMOTE]};
    const Node *focus = emitter->output->focus;
    const List *list = frame->in[VERSION_BASE];
    const bool is_around_focus = focus && list && list_kind(list) == LIST_CONTENT &&
                                 list->owner->depth && list->owner != focus &&
                                 node_within(focus, list->owner);
    Planned previous = {0};
    bool follows_untouched = false;
    for (size_t i = start; i < end; i++) {
        const Planned next = emitter->plan.items[i];
        if (is_around_focus &&
            !(next.entry.in[VERSION_BASE] && node_within(focus, next.entry.in[VERSION_BASE])))
            continue;
        if (is_carried(frame, &next))
            emitter->restyles[next.source] =
                restyle_carried(emitter->histories, next.entry.in[next.source], (Side)next.source);
        emit_gap(emitter, frame, i > start && !is_around_focus ? &previous.entry : NULL,
                 &next.entry);
        if (!is_carried(frame, &next))
            memcpy(emitter->restyles, usual, sizeof usual);
        const size_t at = emitter->text->size;
        const Node *rival =
            i + 1 < end ? rival_ending(emitter, &next, &emitter->plan.items[i + 1]) : NULL;
        const size_t count = count_copied(emitter, i, end);
        const Node *base = next.entry.in[VERSION_BASE];
        if (count > 1)
            buffer_add(emitter->text, slice_cut(base->list->tree->text, base->span.start,
                                                base[count - 1].span.end));
        else if (rival)
            buffer_add(emitter->text,
                       leading_word(node_text(next.entry.in[next.source]), node_text(rival)));
        else
            emit_node(emitter, &next);
        const bool is_untouched = !emitter->displaced && emitter->depth > 1 &&
                                  !is_displaced(emitter->histories, &next) &&
                                  next.entry.in[VERSION_BASE]->kind == NODE_ELEMENT &&
                                  !plan_descends(emitter->histories, &next);
        if (is_untouched && follows_untouched && untouched->count)
            ARRAY_LAST(untouched).end = emitter->text->size;
        else if (is_untouched)
            emitter->failed |= !ARRAY_PUSH(untouched, (Span){at, emitter->text->size});
        follows_untouched = is_untouched;
        i += count - 1;
        previous = emitter->plan.items[i];
    }
    memcpy(emitter->restyles, usual, sizeof usual);
    emit_gap(emitter, frame, end > start ? &previous.entry : NULL, NULL);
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
    return node->kind == NODE_ELEMENT && tail.size ? slice_from(tail, scan_name(tail, 2)) : tail;
}

static Slice head_of(const Node *node)
{
    return slice_cut(node_text(node), 0,
                     node_list(node, LIST_CONTENT)->span.start - node->span.start);
}

static Slice choose_trimming(const Histories *histories, const Planned *planned,
                             Slice (*part_of)(const Node *))
{
    const Frame frame = frame_of(histories, planned, LIST_CONTENT);
    Spellings found = {0};
    for (Version version = 0; version < VERSION_COUNT; version++) {
        const Node *node = frame.in[version] ? frame.in[version]->owner : NULL;
        found.has[version] =
            node && !node->inner->collapsed &&
            (version == VERSION_BASE ||
             gaps_spacing_is_live(histories, planned->entry.in[VERSION_BASE], (Side)version));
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
        emit_edited(emitter, planned->entry.in[VERSION_BASE], node_name);
    else
        buffer_add(emitter->text, node_name(planned->entry.in[planned->source]));
}

static void emit_element(Emitter *emitter, const Planned *planned)
{
    Frame frame = frame_of(emitter->histories, planned, LIST_CONTENT);
    const size_t content = push_plan(emitter, planned, LIST_CONTENT);
    const bool collapses = planned->source == VERSION_BASE && content == emitter->plan.count &&
                           !gaps_choose(emitter->histories, &frame, NULL, NULL).size &&
                           stays_collapsed(emitter->histories, planned->entry.in[VERSION_BASE]);
    buffer_add_byte(emitter->text, '<');
    emit_name(emitter, planned);
    frame = frame_of(emitter->histories, planned, LIST_ATTRIBUTES);
    /* The space in <a /> belongs to that form. */
    for (Version version = 0; version < VERSION_COUNT; version++)
        frame.ignores_end[version] =
            frame.in[version] && frame.in[version]->owner->inner->collapsed != collapses;
    emit_list(emitter, &frame, push_plan(emitter, planned, LIST_ATTRIBUTES));
    buffer_add_string(emitter->text, collapses ? "/>" : ">");
    if (collapses)
        return;
    frame = frame_of(emitter->histories, planned, LIST_CONTENT);
    const Restyle outer[] = {emitter->restyles[SIDE_LOCAL], emitter->restyles[SIDE_REMOTE]};
    gaps_settle_breaks(emitter->histories, &frame);
    for (Side side = 0; planned->source == VERSION_BASE && side < SIDE_COUNT; side++)
        emitter->restyles[side] = restyle_inside(emitter->histories, &frame, side, outer[side]);
    emit_list(emitter, &frame, content);
    memcpy(emitter->restyles, outer, sizeof outer);
    buffer_add_string(emitter->text, "</");
    emit_name(emitter, planned);
    const Slice tail = choose_trimming(emitter->histories, planned, tail_of);
    buffer_add(emitter->text, tail.size ? tail : slice_of(">"));
}

static void emit_container(Emitter *emitter, const Planned *planned)
{
    const Node *node = planned->entry.in[planned->source];
    if (node->kind == NODE_ELEMENT) {
        emit_element(emitter, planned);
        return;
    }
    Frame frame = frame_of(emitter->histories, planned, LIST_CONTENT);
    gaps_settle_breaks(emitter->histories, &frame);
    buffer_add(emitter->text, choose_trimming(emitter->histories, planned, head_of));
    emit_list(emitter, &frame, push_plan(emitter, planned, LIST_CONTENT));
    buffer_add(emitter->text, tail_of(node));
}

static void descend(Emitter *emitter, const Planned *planned)
{
    const Node *base = planned->entry.in[VERSION_BASE];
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
    Node *node = planned->entry.in[planned->source];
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
        if (planned->entry.in[side] && is_closed(histories, planned->entry.in[side], side))
            return node_text(planned->entry.in[side]);
    return node_text(planned->entry.in[planned->source]);
}

static void emit_content(Emitter *emitter, const Planned *planned)
{
    const Node *node = planned->entry.in[planned->source];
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
        emit_pair(emitter, version_of(emitter->histories, node, first), gap_between_copies(node),
                  version_of(emitter->histories, node, other_side(first)));
    else if (node->kind == NODE_ATTRIBUTE)
        emit_attribute(emitter, node);
    else if (node_is_leaf(node))
        emit_edited(emitter, node, node_text);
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
    const Node *base = planned->entry.in[VERSION_BASE];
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
    const Planned root = {
        gaps_entry_of_base(&merge->histories, merge->trees[VERSION_BASE].top.items), VERSION_BASE};
    buffer_clear(&output->text);
    if (!output->focus)
        (void)buffer_reserve(
            &output->text,
            max_size(merge->texts[VERSION_LOCAL].size, merge->texts[VERSION_REMOTE].size) / 8 * 9);
    output->places.count = 0;
    output->untouched.count = output->traces[SIDE_LOCAL].count = output->traces[SIDE_REMOTE].count =
        0;
    emit_node(&emitter, &root);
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
