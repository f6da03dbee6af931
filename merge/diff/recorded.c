/* Recorded matching: a node that survived pairs with itself, and one that was deleted or typed with
 * nothing, however alike they look.
 *
 * Lineage speaks of bytes, so each kind of node says which bytes are its own:
 *   markup               its first byte, which no edit can take without taking the node
 *   an attribute         none: an element has one of each name
 *   a word               all, as long as it shares them with no other word
 *   a sentence or paragraph   most, since its bounds are only white space and full stops
 *
 * The base is walked from the root, into what has changed. Afterwards, a deletion is taken back
 * where the same bytes have returned. What was deleted and typed again with any difference stays a
 * deletion and an insertion. */
#include "merge/diff/recorded.h"

#include "merge/diff/likeness.h"
#include "merge/diff/unique.h"
#include "model/support/unicode.h"

typedef struct {
    Matching *matching;
    const Trace *forwards;
    Trace backwards;
} Follower;

/* Where a node went, and how often it moved on the way. */
typedef struct {
    Node *node;
    size_t moves;
} Successor;

typedef enum { STARTING_THERE, COVERING } Wanted;

/* The node of this kind at `offset`. The search starts in the list `near` if that holds it. */
static Node *locate(Matching *matching, const List *near, size_t offset, NodeKind kind,
                    Wanted wanted)
{
    const List *list = span_holds(near->span, offset) ? near : &near->tree->top;
    for (;;) {
        const size_t index = list_index_after(list, offset);
        Node *node = index < list->count ? &list->items[index] : NULL;
        if (!node || node->span.start > offset)
            return NULL;
        if (node->kind == kind && (wanted == COVERING || node->span.start == offset))
            return node;
        if (node_is_leaf(node) || !matching_open(matching, node))
            return NULL;
        list = node_list(node, LIST_CONTENT);
    }
}

/* Steps `*index`, which is NO_OFFSET at first, through the pieces that come from `span`. */
static bool next_piece(const Trace *trace, Span span, size_t *index, Piece *piece)
{
    *index = *index == NO_OFFSET ? trace_index_after(trace, span.start) : *index + 1;
    if (*index >= trace->count || trace->items[*index].from >= span.end)
        return false;
    *piece = trace_piece_within(trace->items[*index], span);
    return true;
}

static bool first_piece(const Trace *trace, Span span, Piece *piece)
{
    size_t index = NO_OFFSET;
    return next_piece(trace, span, &index, piece);
}

/* Whether all that survives of `from` lies in `to`. */
static bool stays_within(const Trace *trace, Span from, Span to)
{
    Piece piece;
    for (size_t index = NO_OFFSET; next_piece(trace, from, &index, &piece);)
        if (piece.to < to.start || piece.to + piece.size > to.end)
            return false;
    return true;
}

static Successor successor_of_markup(Follower *follower, const Node *node, const List *near)
{
    Piece piece;
    if (!first_piece(follower->forwards, (Span){node->span.start, node->span.start + 1}, &piece))
        return (Successor){0};
    Node *found = locate(follower->matching, near, piece.to, node->kind, STARTING_THERE);
    const bool is_other_target =
        found && node->kind == NODE_INSTRUCTION && !slice_equal(node_name(node), node_name(found));
    return (Successor){is_other_target ? NULL : found, piece.moves};
}

static Successor successor_of_word(Follower *follower, const Node *word, const List *near)
{
    Piece piece;
    if (!first_piece(follower->forwards, word->span, &piece))
        return (Successor){0};
    Node *found = locate(follower->matching, near, piece.to, word->kind, COVERING);
    /* A word that was commented out is gone. */
    const bool is_successor = found && node_parent(found)->kind == node_parent(word)->kind &&
                              stays_within(follower->forwards, word->span, found->span) &&
                              stays_within(&follower->backwards, found->span, word->span);
    return (Successor){is_successor ? found : NULL, piece.moves};
}

/* The sentence or paragraph of `near`'s tree that has the most of the node's bytes. */
static Successor main_successor(Matching *matching, const Trace *trace, const Node *node,
                                const List *near)
{
    const Slice text = near->tree->text;
    Table shares = {0};
    Successor best = {0};
    size_t most = 0;
    Piece piece;
    for (size_t index = NO_OFFSET; next_piece(trace, node->span, &index, &piece);) {
        const Slice reached = slice_cut(text, 0, min_size(piece.to + piece.size, text.size));
        for (size_t at = piece.to; (at = skip_space(reached, at)) < reached.size;) {
            Node *found = locate(matching, near, at, node->kind, COVERING);
            size_t *share = found ? table_at(&shares, found->number) : NULL;
            matching->failed |= found && !share;
            if (!share)
                break;
            *share += min_size(found->span.end, reached.size) - at;
            if (*share > most) {
                best = (Successor){found, found == best.node ? min_size(best.moves, piece.moves)
                                                             : piece.moves};
                most = *share;
            }
            at = found->span.end;
        }
    }
    table_free(&shares);
    return best;
}

static bool is_bounded_by_text(const Node *node)
{
    return node->kind == NODE_PARAGRAPH || node->kind == NODE_SENTENCE;
}

static Successor successor_of(Follower *follower, const Node *node, const List *near)
{
    if (node_is_wordlike(node))
        return successor_of_word(follower, node, near);
    if (!is_bounded_by_text(node))
        return successor_of_markup(follower, node, near);
    const Successor successor = main_successor(follower->matching, follower->forwards, node, near);
    if (!successor.node)
        return (Successor){0};
    /* Each must be the other's main part, or both halves of a join would claim the result. */
    const Successor origin =
        main_successor(follower->matching, &follower->backwards, successor.node, node->list);
    return origin.node == node ? successor : (Successor){0};
}

static bool has_survivors(const Follower *follower, const Node *node)
{
    Piece piece;
    return !node_is_leaf(node) && first_piece(follower->forwards, node->span, &piece);
}

/* What was a guess when its lineage was inferred stays one. */
static void keep_basis(const Follower *follower, const Node *node)
{
    Piece piece;
    if (!first_piece(follower->forwards, node->span, &piece) || piece.basis == BASIS_PLAIN)
        return;
    matching_mark(follower->matching, node, MATCH_INFERRED);
    if (piece.basis == BASIS_DOUBTFUL && !node_is_leaf(node))
        matching_mark(follower->matching, node, MATCH_DOUBTFUL);
}

/* Pairs the items of a list. Those of a node that is gone are sought as if they were its parent's.
 * `around` is how often that parent has moved; `moves` gains how often each item has, if not NULL.
 */
static void follow_items(Follower *follower, const List *list, const List *near, size_t around,
                         Offsets *moves)
{
    Matching *matching = follower->matching;
    EACH (item, list) {
        const Successor successor = successor_of(follower, item, near);
        if (moves)
            matching->failed |= !ARRAY_PUSH(moves, successor.moves);
        if (matching->failed)
            return;
        if (successor.node && matching_is_free(matching, successor.node)) {
            matching_pair(matching, item, successor.node);
            keep_basis(follower, item);
            const bool has_new_parent = !moves || successor.node->list != near;
            if (has_new_parent && successor.moves == around)
                matching_mark(matching, item, MATCH_REBRACKETED);
        } else if (has_survivors(follower, item) && matching_open(matching, item)) {
            follow_items(follower, node_list(item, LIST_CONTENT), near, around, NULL);
        }
    }
}

static void pair_attributes(Matching *matching, const List *base, const List *other)
{
    Table by_name = {0};
    for (size_t i = 0; base->count && i < other->count; i++)
        matching->failed |= !table_set(&by_name, slice_hash(node_name(&other->items[i])), i + 1);
    EACH (attribute, base) {
        const size_t found = table_get(&by_name, slice_hash(node_name(attribute)));
        if (found && matching_is_free(matching, &other->items[found - 1]))
            matching_pair(matching, attribute, &other->items[found - 1]);
    }
    table_free(&by_name);
    matching_settle_order(matching, base, other, NULL);
}

static void follow_children(Follower *follower, const Node *base)
{
    Matching *matching = follower->matching;
    const Node *other = matching_partner(matching, base);
    const List *before = node_list(base, LIST_CONTENT), *after = node_list(other, LIST_CONTENT);
    const size_t around =
        base->kind == NODE_ROOT ? 0 : successor_of(follower, base, other->list).moves;
    Offsets moves = {0};
    pair_attributes(matching, node_list(base, LIST_ATTRIBUTES), node_list(other, LIST_ATTRIBUTES));
    follow_items(follower, before, after, around, &moves);
    if (!matching->failed)
        matching_settle_order(matching, before, after, &moves);
    ARRAY_FREE(&moves);
}

static bool comes_back(const Matching *matching, const Node *base, const Node *other)
{
    return matching_is_unrelated(matching, base) && matching_is_unrelated(matching, other) &&
           base->kind == other->kind && slice_equal(node_text(base), node_text(other));
}

static void pair_in_place(Matching *matching, Node *base, Node *other)
{
    matching_pair(matching, base, other);
    matching_mark(matching, base, MATCH_STABLE);
}

/* Single words come back only all together: "Ann likes tea" is gone when "Bob likes tea" is typed.
 */
static void pair_returns_in(Matching *matching, Stretch stretch)
{
    Node *base = stretch.base->items + stretch.before.start,
         *other = stretch.other->items + stretch.after.start;
    const size_t deleted = span_size(stretch.before), typed = span_size(stretch.after),
                 fewer = min_size(deleted, typed);
    size_t head = 0;
    while (head < fewer && comes_back(matching, &base[head], &other[head]))
        head++;
    const bool is_all_back = head == deleted && head == typed;
    for (head = 0; head < fewer && (is_all_back || !node_is_wordlike(&base[head])) &&
                   comes_back(matching, &base[head], &other[head]);
         head++)
        pair_in_place(matching, &base[head], &other[head]);
    for (size_t tail = 1; head + tail <= fewer && !node_is_wordlike(&base[deleted - tail]) &&
                          comes_back(matching, &base[deleted - tail], &other[typed - tail]);
         tail++)
        pair_in_place(matching, &base[deleted - tail], &other[typed - tail]);
}

/* Appends the unrelated blocks of a list to `nodes`, and notes each under its bytes. */
static void note_unrelated(Matching *matching, const List *list, Nodes *nodes, Table *by_bytes)
{
    EACH (item, list) {
        if (node_is_wordlike(item) || !matching_is_unrelated(matching, item))
            continue;
        matching->failed |=
            !ARRAY_PUSH(nodes, item) || !unique_note(by_bytes, node_hash(item), nodes->count);
    }
}

/* In another place, the same bytes are the same node only if nobody would write them by chance. */
static void pair_returns_elsewhere(Matching *matching)
{
    Nodes deleted = {0}, typed = {0};
    Table of_deleted = {0}, of_typed = {0};
    EACH (node, &matching->changed) {
        if (node_is_leaf(*node))
            continue;
        note_unrelated(matching, node_list(*node, LIST_CONTENT), &deleted, &of_deleted);
        note_unrelated(matching, node_list(matching_partner(matching, *node), LIST_CONTENT), &typed,
                       &of_typed);
    }
    EACH (node, &deleted) {
        const size_t found = unique_find(&of_typed, node_hash(*node));
        if (found && found <= typed.count && unique_find(&of_deleted, node_hash(*node)) &&
            likeness_is_distinctive(*node) && comes_back(matching, *node, typed.items[found - 1]))
            matching_pair(matching, *node, typed.items[found - 1]);
    }
    ARRAY_FREE(&deleted);
    ARRAY_FREE(&typed);
    table_free(&of_deleted);
    table_free(&of_typed);
}

bool recorded_match(Matching *matching, const Trace *kept)
{
    Follower follower = {matching, kept, {0}};
    const Nodes *changed = &matching->changed;
    matching->failed |= !trace_append(&follower.backwards, kept);
    trace_invert(&follower.backwards);
    for (size_t i = 0; i < changed->count && !matching->failed; i++)
        if (!node_is_leaf(changed->items[i]))
            follow_children(&follower, changed->items[i]);
    for (size_t i = 0; i < changed->count && !matching->failed; i++) {
        const Node *node = changed->items[i];
        if (node_is_leaf(node))
            continue;
        for (Stretch stretch = {.base = node_list(node, LIST_CONTENT),
                               .other = node_list(matching_partner(matching, node), LIST_CONTENT)};
             matching_next_stretch(matching, &stretch);)
            if (span_size(stretch.before) && span_size(stretch.after))
                pair_returns_in(matching, stretch);
    }
    if (!matching->failed)
        pair_returns_elsewhere(matching);
    ARRAY_FREE(&follower.backwards);
    return !matching->failed;
}
