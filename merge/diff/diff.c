#include "merge/diff/diff.h"

#include "merge/diff/edit_script.h"
#include "merge/diff/inferred.h"
#include "merge/diff/recheck.h"
#include "merge/diff/recorded.h"
#include "merge/diff/tracing.h"
#include "merge/diff/wordings.h"
#include "model/encoding/encode.h"
#include "model/encoding/names.h"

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
    matching_assert_sound(matching);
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

bool diff_delta(const Diff *diff, Delta *delta, Error *error)
{
    return allocated(edit_script_write(&diff->matching, delta), error);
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

/* Restates a delta on texts as one on the files' bytes. An encoding with shift states, or a
 * change of encoding, can make that impossible. So can a lack of memory, which `scratch`
 * remembers. */
static bool restate_in_raw_bytes(const Source *older, const Source *newer, Delta *delta,
                                 Buffer *scratch)
{
    size_t done = 0, from = 0, to = 0;
    bool ok = true;
    Slice kept;
    EACH (operation, delta) {
        const Slice between = slice_cut(older->text, done, operation->at);
        done = operation->at + operation->removed.size;
        ok = ok && take_raw(older, between, &from, scratch, &kept) &&
             slice_common_prefix(kept, slice_from(newer->raw, to)) == kept.size;
        to += ok ? kept.size : 0;
        operation->at = from;
        ok = ok && take_raw(older, operation->removed, &from, scratch, &operation->removed) &&
             take_raw(newer, operation->inserted, &to, scratch, &operation->inserted);
    }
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
    if (ok && is_sound) {
        *is_sound = recheck_side(&diff.matching, &fault);
        if (!*is_sound) {
            diff_free(&diff);
            return allocated(fault.kind != ERROR_MEMORY, error);
        }
    }
    ok = ok && (lineage->is_known ? diff_mend_lineage : diff_lineage)(&diff, lineage, error) &&
         diff_delta(&diff, delta, error);
    diff_free(&diff);
    if (!ok || (encoding_is_utf8(&older->encoding) && encoding_is_utf8(&newer->encoding)))
        return ok;
    Buffer scratch = {0};
    ok = restate_in_raw_bytes(older, newer, delta, &scratch) ||
         (buffer_ok(&scratch, error) && delta_of_bytes(older->raw, newer->raw, delta, error));
    buffer_free(&scratch);
    return ok;
}
