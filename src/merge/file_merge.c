#include "src/merge/file_merge.h"

#include "merge/markers/markers.h"
#include "merge/reconcile/pins.h"
#include "merge/three_way/choose.h"

/* If the base has conflicts, but the merge is clean and the same whichever half is taken, they do
 * not matter. Leaves job->merge NULL otherwise. */
static bool open_on_either_half(FileMerge *job, MergeRequest request, Error *error)
{
    const Slice base = request.files[VERSION_BASE];
    Merge *merges[SIDE_COUNT] = {NULL, NULL};
    Slice results[SIDE_COUNT];
    request.lineages[SIDE_LOCAL] = request.lineages[SIDE_REMOTE] = NULL;
    bool ok = true,
         agree = markers_only_in(base, request.files[VERSION_LOCAL], request.files[VERSION_REMOTE]);
    EACH_SIDE (half) {
        agree = ok && agree && markers_take_half(base, half, &job->halves[half]);
        request.files[VERSION_BASE] = buffer_slice(&job->halves[half]);
        ok = ok && buffer_ok(&job->halves[half], error) &&
             (!agree || (merges[half] = merge_open(&request, error)));
        agree = ok && agree && !merge_conflict_count(merges[half]) &&
                merge_format(merges[half]) <= FORMAT_TEXT &&
                (ok = merge_finish(merges[half], NULL, &results[half], error));
    }
    if (agree && slice_equal(results[SIDE_LOCAL], results[SIDE_REMOTE]))
        job->merge = merges[SIDE_LOCAL];
    else
        merge_free(merges[SIDE_LOCAL]);
    merge_free(merges[SIDE_REMOTE]);
    return ok;
}

bool file_merge_open(FileMerge *job, const char *name, const MergeOptions *options, Error *error)
{
    MergeRequest request = {.name = name,
                            .is_converted = job->is_converted,
                            .wants_result_only = job->wants_result_only};
    for (Version version = 0; version < VERSION_COUNT; version++)
        request.files[version] = buffer_slice(&job->files[version]);
    EACH_SIDE (side) {
        request.lineages[side] = job->lineages[side];
        request.authors[side] = job->authors[side];
    }
    if (!rules_load_for(&job->rules, name, &job->relative, error) ||
        !rules_for_file(&job->rules, job->relative.data, request.files[VERSION_LOCAL], options,
                        &job->found, error))
        return false;
    file_rules_apply(&job->found, &request);
    request.book = job->book.find ? job->book : request.book;
    request.xpath_matches = job->matches;
    if (open_on_either_half(job, request, error) && !job->merge)
        job->merge = merge_open(&request, error);
    if (!job->merge)
        error_prefix(error, "%s: ", name);
    return job->merge && pins_check_xpaths_matched(options, job->matches, error);
}

void file_merge_free(FileMerge *job)
{
    merge_free(job->merge);
    file_rules_free(&job->found);
    rules_free(&job->rules);
    buffer_free(&job->relative);
    EACH_SIDE (half)
        buffer_free(&job->halves[half]);
    for (Version version = 0; version < VERSION_COUNT; version++)
        buffer_free(&job->files[version]);
    for (PinKind kind = 0; kind < PIN_KIND_COUNT; kind++)
        ARRAY_FREE(&job->matches[kind]);
}
