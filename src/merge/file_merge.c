#include "src/merge/file_merge.h"

#include "merge/markers/markers.h"
#include "merge/three_way/choose.h"

/* Leaves `*merge` NULL if the base's markers do not pair up. Sets `*result` only for a clean merge
 * by nodes or words. */
static bool merge_on_half(FileMerge *job, MergeRequest request, Side half, Merge **merge,
                          Slice *result, bool *is_clean, Error *error)
{
    Buffer *base = &job->halves[half];
    const bool has_half = markers_take_half(request.files[VERSION_BASE], half, base);
    *is_clean = false;
    if (!buffer_ok(base, error))
        return false;
    if (!has_half)
        return true;
    request.files[VERSION_BASE] = buffer_slice(base);
    /* They lead from the base with its markers. */
    request.lineages[SIDE_LOCAL] = request.lineages[SIDE_REMOTE] = NULL;
    if (!(*merge = merge_open(&request, error)))
        return false;
    *is_clean = !merge_conflict_count(*merge) && merge_format(*merge) <= FORMAT_TEXT;
    return !*is_clean || merge_finish(*merge, NULL, result, error);
}

/* git's merge of several common ancestors is a base that may have conflicts. If the merge is clean
 * and the same whichever half of them is taken, they do not matter. Leaves job->merge NULL
 * otherwise. */
static bool open_on_either_half(FileMerge *job, MergeRequest request, Error *error)
{
    Merge *merges[SIDE_COUNT] = {NULL, NULL};
    Slice results[SIDE_COUNT] = {{0}, {0}};
    if (!markers_only_in(request.files[VERSION_BASE], request.files[VERSION_LOCAL],
                         request.files[VERSION_REMOTE]))
        return true;
    bool ok = true, is_clean = true;
    EACH_SIDE (half)
        ok = ok && (!is_clean || merge_on_half(job, request, half, &merges[half], &results[half],
                                               &is_clean, error));
    if (ok && is_clean && slice_equal(results[SIDE_LOCAL], results[SIDE_REMOTE]))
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
    return job->merge && allocated(!job->found.failed, error) &&
           merge_options_check_xpaths(options, job->matches, error);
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
