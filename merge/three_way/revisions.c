/* An edit is kept as the text before it and the text after it. Once other choices have changed the
 * result, the edit is carried over by a merge of its own, with the text before as the base. The
 * shortcut: where the two collide, the edit wins unasked. */
#include "merge/three_way/revisions.h"

#include "merge/reconcile/encodings.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/merge.h"

static bool apply_revision(Merge *merge, const Conflict *conflict, Slice *text, Error *error)
{
    const Slice before = buffer_slice(&conflict->unrevised),
                after = buffer_slice(&conflict->revised);
    const MergeOptions options = {.policy = POLICY_LOCAL};
    Buffer files[VERSION_COUNT] = {{0}, {0}, {0}};
    const Slice texts[VERSION_COUNT] = {after, *text, before};
    MergeRequest request = {.name = merge->request.name,
                            .options = &options,
                            .vocabulary = merge->request.vocabulary,
                            .book = merge->request.book,
                            .is_mechanical = true,
                            .is_converted = merge->request.is_converted};
    bool ok = true;
    if (slice_equal(before, *text)) {
        *text = after;
        return true;
    }
    for (Version version = 0; ok && version < VERSION_COUNT; version++) {
        ok = encodings_spell_result(merge, texts[version], &request.files[version], error) &&
             buffer_assign(&files[version], request.files[version], error);
        request.files[version] = buffer_slice(&files[version]);
    }
    Merge *inner = ok ? merge_open(&request, error) : NULL;
    ok = inner && buffer_assign(&merge->revised, buffer_slice(&inner->output->text), error);
    *text = buffer_slice(&merge->revised);
    merge_free(inner);
    for (Version version = 0; version < VERSION_COUNT; version++)
        buffer_free(&files[version]);
    return ok;
}

bool revisions_apply(Merge *merge, Slice *text, Error *error)
{
    for (size_t i = 0; i < merge->conflicts.count; i++)
        if (merge_is_revised(merge, i) &&
            !apply_revision(merge, &merge->conflicts.items[i], text, error))
            return false;
    return true;
}
