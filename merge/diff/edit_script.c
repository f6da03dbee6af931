/* The stable pairs are walked in document order. What lies between two of them is deleted from
 * the base and inserted from the other version. A move is thus a deletion and an insertion with
 * the same identity, and changes inside a moved node get no operations of their own. */
#include "merge/diff/edit_script.h"

#include "model/support/unicode.h"

#include <assert.h>

typedef struct {
    const Matching *matching;
    Slice older, newer;
    Delta *delta;
    bool failed;
} Writer;

/* Words typed or deleted in a row are one operation. */
static bool extend_words(Operation *last, const Operation *next)
{
    const bool is_text =
        last->kind == NODE_WORD && (next->kind == NODE_WORD || next->kind == NODE_SEPARATOR);
    if (!is_text || last->identity || next->identity || last->depth != next->depth ||
        last->at + last->removed.size != next->at)
        return false;
    if (!last->inserted.size && !next->inserted.size)
        last->removed.size += next->removed.size;
    else if (!last->removed.size && !next->removed.size &&
             last->inserted.data + last->inserted.size == next->inserted.data)
        last->inserted.size += next->inserted.size;
    else
        return false;
    return true;
}

static void add(Writer *writer, Operation operation, Span removed, Span inserted)
{
    operation.at = removed.start;
    operation.removed = slice_span(writer->older, removed);
    operation.inserted = slice_span(writer->newer, inserted);
    if (!operation.removed.size && !operation.inserted.size)
        return;
    assert(!writer->delta->count ||
           ARRAY_LAST(writer->delta).at + ARRAY_LAST(writer->delta).removed.size <= operation.at);
    if (!writer->delta->count || !extend_words(&ARRAY_LAST(writer->delta), &operation))
        writer->failed |= !ARRAY_PUSH(writer->delta, operation);
}

/* One operation on the characters in which two spans differ. */
static void replace(Writer *writer, NodeKind kind, const Node *owner, Span removed, Span inserted)
{
    const Slice before = slice_span(writer->older, removed),
                after = slice_span(writer->newer, inserted);
    size_t head = 0, tail = 0;
    utf8_common_ends(before, after, &head, &tail);
    add(writer, (Operation){.kind = kind, .depth = owner->depth},
        (Span){removed.start + head, removed.end - tail},
        (Span){inserted.start + head, inserted.end - tail});
}

/* `older` is the node or its partner, whichever is in the base; its start identifies a move. */
static Operation operation_on(const Matching *matching, const Node *node, const Node *owner,
                              const Node *older)
{
    return (Operation){.kind = node->kind == NODE_ENTRY ? NODE_ELEMENT : node->kind,
                       .depth = owner->depth,
                       .identity = matching_partner(matching, node) ? older->span.start + 1 : 0};
}

static void write_stretch(Writer *writer, const Stretch *stretch)
{
    const Node *owner = stretch->base->owner;
    const Operation space = {.kind = NODE_SEPARATOR, .depth = owner->depth};
    for (size_t i = stretch->before.start; i < stretch->before.end; i++) {
        const Node *node = &stretch->base->items[i];
        add(writer, space, list_gap(stretch->base, i), (Span){0, 0});
        add(writer, operation_on(writer->matching, node, owner, node), node->span, (Span){0, 0});
    }
    const Span last_gap = list_gap(stretch->base, stretch->before.end);
    const Span here = {last_gap.start, last_gap.start};
    for (size_t i = stretch->after.start; i < stretch->after.end; i++) {
        const Node *node = &stretch->other->items[i];
        add(writer, space, here, list_gap(stretch->other, i));
        add(writer,
            operation_on(writer->matching, node, owner, matching_partner(writer->matching, node)),
            here, node->span);
    }
    replace(writer, NODE_SEPARATOR, owner, last_gap, list_gap(stretch->other, stretch->after.end));
}

static void write_pair(Writer *writer, const Node *older);

static void write_lists(Writer *writer, const List *older, const List *newer)
{
    for (Stretch stretch = {.base = older, .other = newer};
         matching_next_stretch(writer->matching, &stretch);) {
        write_stretch(writer, &stretch);
        if (stretch.before.end < older->count)
            write_pair(writer, &older->items[stretch.before.end]);
    }
}

static void write_pair(Writer *writer, const Node *older)
{
    const Node *newer = matching_partner(writer->matching, older);
    if (matching_has(writer->matching, older, MATCH_SAME))
        return;
    if (node_is_leaf(older)) {
        replace(writer, older->kind == NODE_BYTES ? NODE_BYTES : NODE_CHARACTERS, older,
                older->span, newer->span);
        return;
    }
    const NodeKind tags =
        older->inner->collapsed != newer->inner->collapsed ? NODE_CLOSING_TAG : NODE_CHARACTERS;
    Span before = {older->span.start, 0}, after = {newer->span.start, 0};
    for (ListKind kind = 0; kind < LIST_COUNT; kind++) {
        const List *from = node_list(older, kind), *to = node_list(newer, kind);
        before.end = from->span.start;
        after.end = to->span.start;
        replace(writer, kind == LIST_CONTENT ? tags : NODE_CHARACTERS, older, before, after);
        write_lists(writer, from, to);
        before = (Span){from->span.end, older->span.end};
        after = (Span){to->span.end, newer->span.end};
    }
    replace(writer, tags, older, before, after);
}

bool edit_script_write(const Matching *matching, Delta *delta)
{
    assert(!matching->closed.count);
    Writer writer = {matching, matching->base->text, matching->other->text, delta, false};
    delta->count = 0;
    write_pair(&writer, &matching->base->root);
    return !writer.failed;
}
