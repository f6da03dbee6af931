#include "src/peer/version_merge.h"

#include "merge/diff/diff.h"
#include "merge/peer/arbitration.h"
#include "merge/peer/sentences.h"
#include "src/merge/file_merge.h"
#include "src/store/commit.h"

#include <assert.h>

/* A conflict's delta replaces all from the first difference to the last. Above so many bytes, it is
 * worth a true diff. */
enum { SMALL_DELTA = 2000 };

typedef struct {
    FileMerge job;
    Lineage lineages[SIDE_COUNT];
    Buffer authors[SIDE_COUNT];
    Buffer result, body;
    Source merged;
} Merging;

void version_merge_add_authors(const SharedFolder *shared, const StateVector *edits,
                               const StateVector *other, Buffer *names)
{
    Strings authors = {0};
    EACH (progress, edits)
        if (progress->number > vector_at(other, progress->site))
            names->failed |=
                !strings_add(&authors, slice_of(shared_folder_author(shared, progress->site)));
    strings_sort(&authors);
    EACH (author, &authors)
        buffer_printf(names, "%s%s", author == authors.items ? "" : " or ", *author);
    strings_free(&authors);
}

/* The highest id among the sites with edits that only `edits` has. */
static uint64_t highest_author(const StateVector *edits, const StateVector *other)
{
    uint64_t highest = 0;
    EACH (progress, edits)
        if (progress->number > vector_at(other, progress->site) && progress->site > highest)
            highest = progress->site;
    return highest;
}

static bool load(const Merging *merging, Slice file, Source *source, Error *error)
{
    return commit_load_source(
        source, file, merge_name(merging->job.merge),
        (FileTraits){.is_suspect = merge_format(merging->job.merge) == FORMAT_LINES}, error);
}

static bool put_overruled(void *context, const Overruled *overruled, Error *error)
{
    Merging *merging = context;
    Source wanted = {0};
    Delta delta = {0};
    Lineage lineage = {0};
    Buffer stored = {0}, standing = {0}, as_wanted = {0};
    bool ok = source_read(&wanted, overruled->file, merge_name(merging->job.merge), error) &&
              delta_of_bytes(merging->merged.raw, wanted.raw, &delta, error);
    if (ok && delta.count && delta.items->removed.size > SMALL_DELTA)
        ok = source_check_within(&wanted, SOURCE_ANY_BOOK, NULL, error) &&
             diff_sources(&merging->merged, &wanted, &lineage, NULL, &delta, NULL, error);
    const size_t line =
        ok ? sentences_add_differing(merging->merged.text, wanted.text, &standing, &as_wanted) : 0;
    ok = ok && delta_encode(&delta, &stored, error) && buffer_ok(&standing, error) &&
         buffer_ok(&as_wanted, error);
    batch_put_conflict(&merging->body, &(BatchConflict){.parent = overruled->side,
                                                        .is_combined = overruled->is_combined,
                                                        .line = line,
                                                        .node = overruled->node,
                                                        .reason = overruled->reason,
                                                        .description = overruled->description,
                                                        .standing = buffer_slice(&standing),
                                                        .wanted = buffer_slice(&as_wanted),
                                                        .delta = buffer_slice(&stored)});
    source_free(&wanted);
    ARRAY_FREE(&delta);
    lineage_free(&lineage);
    buffer_free(&stored);
    buffer_free(&standing);
    buffer_free(&as_wanted);
    return ok;
}

/* Settles the merge, and writes a step from each parent and then the conflicts. */
static bool write_body(Merging *merging, Error *error)
{
    FileMerge *job = &merging->job;
    Lineage onward[SIDE_COUNT] = {{0}, {0}};
    Slice result;
    bool ok = arbitration_decide(job->merge, error) &&
              merge_finish(job->merge, NULL, &result, error) &&
              buffer_assign(&merging->result, result, error) &&
              merge_lineages(job->merge, buffer_slice(&merging->result), onward, error) &&
              load(merging, buffer_slice(&merging->result), &merging->merged, error);
    EACH_SIDE (side) {
        Source parent = {0};
        ok = ok && load(merging, buffer_slice(&job->files[side]), &parent, error) &&
             texts_put_step(&parent, &merging->merged, &onward[side],
                            &job->found.settings.vocabulary, NULL, &merging->body, error);
        source_free(&parent);
        lineage_free(&onward[side]);
    }
    return ok &&
           arbitration_each_overruled(job->merge, buffer_slice(&merging->result), put_overruled,
                                      merging, error) &&
           buffer_ok(&merging->body, error);
}

/* Fills in the three texts, and each side's authors and lineage. Clears `*can` if a text cannot be
 * made. */
static bool gather(Merging *merging, const SharedFolder *shared, Texts *texts,
                   const PeerVersion *base, const Batch *batch, bool *can, Error *error)
{
    FileMerge *job = &merging->job;
    bool ok = !base || texts_make(texts, base->digest, &job->files[VERSION_BASE], can, error);
    EACH_SIDE (side) {
        const PeerVersion *parent = &batch->parents[side];
        version_merge_add_authors(shared, &parent->edits, &batch->parents[other_side(side)].edits,
                                  &merging->authors[side]);
        job->authors[side] = buffer_string(&merging->authors[side]);
        job->lineages[side] = &merging->lineages[side];
        ok = ok && buffer_ok(&merging->authors[side], error) &&
             (!*can || texts_make(texts, parent->digest, &job->files[side], can, error)) &&
             (!*can || !base ||
              texts_lineage(texts, base->digest, parent->digest, &merging->lineages[side], error));
    }
    return ok;
}

bool version_merge_write(SharedFolder *shared, Texts *texts, const PeerVersion *base,
                         SiteBatch *target, PeerVersion *own, Buffer *text, Error *error)
{
    const PeerVersion *other = &target->batch.version;
    /* Otherwise one of them would simply be taken, and the batch be rejected as damaged. */
    assert(!vector_covers(&own->edits, &other->edits) &&
           !vector_covers(&other->edits, &own->edits));
    /* The sides go by the edits and not by who merges, so that two sites make the same merge. The
     * remote side wins conflicts. */
    const Side own_side =
        highest_author(&own->edits, &other->edits) > highest_author(&other->edits, &own->edits)
            ? SIDE_REMOTE
            : SIDE_LOCAL;
    const MergeOptions options = {.policy = POLICY_MANUAL};
    Merging merging = {.job.book = SOURCE_ANY_BOOK};
    Batch batch = {.kind = BATCH_MERGE};
    SiteBatch *held = NULL;
    bool can = true;
    bool ok = allocated(peer_version_copy(&batch.parents[own_side], own) &&
                            peer_version_copy(&batch.parents[other_side(own_side)], other) &&
                            vector_copy(&batch.version.edits, &own->edits) &&
                            vector_join(&batch.version.edits, &other->edits),
                        error) &&
              gather(&merging, shared, texts, base, &batch, &can, error);
    ok = ok && (!can || file_merge_open(&merging.job, shared->site->file.data, &options, error));
    if (ok && can)
        target->is_broken = shared->site->is_xml && merge_format(merging.job.merge) > FORMAT_TEXT;
    if (ok && can && !target->is_broken) {
        ok = write_body(&merging, error);
        batch.version.digest = digest_of(buffer_slice(&merging.result));
        ok = ok &&
             site_batch_write(shared->site, &batch, buffer_slice(&merging.body), &held, error) &&
             allocated(peer_version_copy(own, &held->batch.version), error);
        buffer_move(text, &merging.result);
    }
    batch_free(&batch);
    file_merge_free(&merging.job);
    source_free(&merging.merged);
    buffer_free(&merging.body);
    EACH_SIDE (side) {
        lineage_free(&merging.lineages[side]);
        buffer_free(&merging.authors[side]);
    }
    return ok;
}
