#include "merge/diff/diff.h"

#include "merge/diff/inferred.h"
#include "merge/diff/recheck.h"
#include "merge/diff/recorded.h"
#include "merge/diff/tracing.h"
#include "merge/diff/wordings.h"
#include "model/encoding/encode.h"
#include "model/encoding/names.h"

/* Writes operations in document order. */
typedef struct {
    const Matching *matching;
    Slice older, newer;
    Delta *delta;
    bool failed;
} Writer;

static bool is_lone_word(const Matching *matching, const List *list, Span range)
{
    return span_size(range) == 1 && node_is_wordlike(&list->items[range.start]) &&
           !matching_partner(matching, &list->items[range.start]);
}

/* One word in the place of one other is a change of that word. This holds after either stage, so
 * that two authors who make the same change agree, whichever way each was matched. */
static void pair_replaced_words(Matching *matching)
{
    for (size_t i = 0, count = matching->changed.count; i < count && !matching->failed; i++) {
        const Node *node = matching->changed.items[i], *partner = matching_partner(matching, node);
        if (node_is_leaf(node))
            continue;
        for (Stretch stretch = {.base = node_list(node, LIST_CONTENT),
                               .other = node_list(partner, LIST_CONTENT)};
             matching_next_stretch(matching, &stretch);) {
            if (!is_lone_word(matching, stretch.base, stretch.before) ||
                !is_lone_word(matching, stretch.other, stretch.after))
                continue;
            Node *base = &stretch.base->items[stretch.before.start],
                 *other = &stretch.other->items[stretch.after.start];
            if (base->kind == other->kind) {
                matching_pair(matching, base, other);
                matching_mark(matching, base, MATCH_STABLE);
            }
        }
    }
}

bool diff_find_pairs(Matching *matching, const Lineage *lineage, Keys *keys)
{
    return lineage && lineage->is_known && matching->base->format <= FORMAT_TEXT
               ? recorded_match(matching, &lineage->kept)
               : inferred_match(matching, keys);
}

bool diff_doubt_pairs(Matching *matching)
{
    if (matching->inferred && matching->base->format <= FORMAT_TEXT)
        wordings_doubt_exchanges(matching);
    return !matching->failed;
}

bool diff_finish_pairs(Matching *matching)
{
    matching_tidy(matching);
    if (matching->base->format <= FORMAT_TEXT)
        pair_replaced_words(matching);
    return !matching->failed;
}

bool diff_init(Diff *diff, Slice older, Slice newer, Format format, const Lineage *lineage,
               const Vocabulary *vocabulary, Error *error)
{
    *diff = (Diff){0};
    tree_init(&diff->older, older, format);
    tree_init(&diff->newer, newer, format);
    tree_set_vocabulary(&diff->older, vocabulary);
    tree_set_vocabulary(&diff->newer, vocabulary);
    keys_init(&diff->keys, &diff->older);
    matching_init(&diff->matching, &diff->older, &diff->newer);
    return allocated(diff_find_pairs(&diff->matching, lineage, &diff->keys) &&
                         diff_doubt_pairs(&diff->matching) && diff_finish_pairs(&diff->matching),
                     error);
}

void diff_free(Diff *diff)
{
    tree_free(&diff->older);
    tree_free(&diff->newer);
    keys_free(&diff->keys);
    matching_free(&diff->matching);
}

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
    if (!writer->delta->count || !extend_words(&ARRAY_LAST(writer->delta), &operation))
        writer->failed |= !ARRAY_PUSH(writer->delta, operation);
}

/* One operation on the characters in which two spans differ. */
static void exchange(Writer *writer, NodeKind kind, const Node *owner, Span removed, Span inserted)
{
    const Slice before = slice_span(writer->older, removed),
                after = slice_span(writer->newer, inserted);
    size_t head = 0, tail = 0;
    utf8_common_ends(before, after, &head, &tail);
    add(writer, (Operation){.kind = kind, .depth = owner->depth},
        (Span){removed.start + head, removed.end - tail},
        (Span){inserted.start + head, inserted.end - tail});
}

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
    exchange(writer, NODE_SEPARATOR, owner, last_gap, list_gap(stretch->other, stretch->after.end));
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
        exchange(writer, older->kind == NODE_BYTES ? NODE_BYTES : NODE_CHARACTERS, older,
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
        exchange(writer, kind == LIST_CONTENT ? tags : NODE_CHARACTERS, older, before, after);
        write_lists(writer, from, to);
        before = (Span){from->span.end, older->span.end};
        after = (Span){to->span.end, newer->span.end};
    }
    exchange(writer, tags, older, before, after);
}

bool diff_delta(const Diff *diff, Delta *delta, Error *error)
{
    Writer writer = {&diff->matching, diff->older.text, diff->newer.text, delta, false};
    delta->count = 0;
    write_pair(&writer, &diff->older.root);
    return allocated(!writer.failed, error);
}

bool diff_follow(Diff *diff, size_t *offset, Error *error)
{
    Node *node = NULL;
    if (!tree_node_starting(&diff->older, *offset, NODE_ROOT, &node) ||
        (node && !matching_counterpart(&diff->matching, node, &node)))
        return out_of_memory(error);
    *offset = node ? node->span.start : NO_OFFSET;
    return true;
}

Format diff_common_format(Format a, Format b)
{
    if (a == FORMAT_BINARY || b == FORMAT_BINARY)
        return FORMAT_BINARY;
    return a == b ? a : FORMAT_LINES;
}

/* Takes the bytes that `text` has in the source's encoding from its raw form, at `*at`. */
static bool take_raw(const Source *source, Slice text, size_t *at, Buffer *scratch, Slice *raw)
{
    buffer_clear(scratch);
    if (!encoding_transcribe(&source->encoding, text, scratch) ||
        scratch->size > source->raw.size - *at)
        return false;
    *raw = slice_cut(source->raw, *at, *at + scratch->size);
    *at += scratch->size;
    return slice_equal(*raw, buffer_slice(scratch));
}

/* Restates a delta on texts as one on the files' bytes. An encoding with shift states, or a change
 * of encoding, can make that impossible. */
static bool restate_in_raw_bytes(const Source *older, const Source *newer, Delta *delta)
{
    Buffer scratch = {0};
    size_t done = 0, from = 0, to = 0;
    bool ok = true;
    Slice kept;
    EACH (operation, delta) {
        const Slice between = slice_cut(older->text, done, operation->at);
        done = operation->at + operation->removed.size;
        ok = ok && take_raw(older, between, &from, &scratch, &kept) &&
             slice_common_prefix(kept, slice_from(newer->raw, to)) == kept.size;
        to += ok ? kept.size : 0;
        operation->at = from;
        ok = ok && take_raw(older, operation->removed, &from, &scratch, &operation->removed) &&
             take_raw(newer, operation->inserted, &to, &scratch, &operation->inserted);
    }
    buffer_free(&scratch);
    return ok && slice_equal(slice_from(older->raw, from), slice_from(newer->raw, to));
}

bool diff_sources(const Source *older, const Source *newer, Lineage *lineage,
                  const Vocabulary *vocabulary, Delta *delta, bool *is_sound, Error *error)
{
    const Format format = diff_common_format(older->format, newer->format);
    if (format > FORMAT_TEXT)
        lineage_free(lineage);
    if (format == FORMAT_BINARY)
        return delta_of_bytes(older->raw, newer->raw, delta, error);
    Diff diff;
    Error fault = {0};
    bool ok = diff_init(&diff, older->text, newer->text, format, lineage, vocabulary, error);
    if (ok && is_sound && !(*is_sound = recheck_side(&diff.matching, &fault))) {
        diff_free(&diff);
        return allocated(fault.kind != ERROR_MEMORY, error);
    }
    ok = ok && (lineage->is_known ? diff_mend_lineage : diff_lineage)(&diff, lineage, error) &&
         diff_delta(&diff, delta, error);
    diff_free(&diff);
    if (!ok || (encoding_is_utf8(&older->encoding) && encoding_is_utf8(&newer->encoding)))
        return ok;
    return restate_in_raw_bytes(older, newer, delta) ||
           delta_of_bytes(older->raw, newer->raw, delta, error);
}
