#include "src/git/resolving.h"

#include "merge/markers/markers.h"
#include "src/merge/file_merge.h"
#include "src/system/files.h"
#include "src/system/saving.h"

bool git_keep_original(const char *path, Slice content, Buffer *copy, Error *error)
{
    buffer_clear(copy);
    buffer_printf(copy, "%s.orig", path);
    if (file_create_numbered(copy, content, path, error))
        return true;
    buffer_clear(copy);
    return false;
}

static size_t marker_size_in(Slice content, const char *path)
{
    Source source;
    Error ignored;
    const size_t size =
        source_read(&source, content, path, &ignored) ? markers_size(source.text) : 0;
    source_free(&source);
    return size;
}

/* Labels and the style of the markers aside. */
static bool have_same_halves(Slice a, Slice b)
{
    Buffer halves[2] = {{0}, {0}};
    bool are_same = true;
    EACH_SIDE (side)
        are_same = are_same && markers_take_half(a, side, &halves[0]) &&
                   markers_take_half(b, side, &halves[1]) && !halves[0].failed &&
                   slice_equal(buffer_slice(&halves[0]), buffer_slice(&halves[1]));
    buffer_free(&halves[0]);
    buffer_free(&halves[1]);
    return are_same || slice_equal(a, b);
}

/* The result is made from git's three versions, so what was changed by hand since is kept aside. */
static bool keep_handwork(const FileMerge *job, const char *path, Slice present, Buffer *copy,
                          Error *error)
{
    FileMerge plain = {0};
    Slice as_merged;
    bool ok = true;
    for (Version version = 0; version < VERSION_COUNT; version++)
        ok = ok && buffer_assign(&plain.files[version], buffer_slice(&job->files[version]), error);
    ok = ok && file_merge_open(&plain, path, &(MergeOptions){0}, error) &&
         merge_finish(plain.merge, &(Markers){.size = marker_size_in(present, path)}, &as_merged,
                      error) &&
         (have_same_halves(as_merged, present) || git_keep_original(path, present, copy, error));
    file_merge_free(&plain);
    return ok;
}

bool git_resolve(const Unmerged *file, Resolution *resolution, Error *error)
{
    const char *path = file->path;
    FileMerge job = {0};
    Buffer present = {0};
    Slice settled;
    bool ok = file_read(path, &present, error) && git_read_unmerged(file, job.files, error) &&
              file_merge_open(&job, path, resolution->options, error);
    /* Files that conflict as wholes get no markers. */
    const bool is_untouched =
        ok && merge_format(job.merge) == FORMAT_BINARY &&
        slice_equal(buffer_slice(&present), buffer_slice(&job.files[VERSION_LOCAL]));
    resolution->has_no_markers =
        ok && !is_untouched && !marker_size_in(buffer_slice(&present), path);
    /* Deciding takes time, so the file is read again afterwards. */
    ok = ok &&
         (resolution->has_no_markers ||
          (resolution->decide(resolution->decider, job.merge, error) &&
           merge_finish(job.merge, NULL, &settled, error) && file_read(path, &present, error) &&
           keep_handwork(&job, path, buffer_slice(&present), &resolution->copy, error) &&
           file_save(path, settled, DURABLE, error) && git_add(path, error)));
    file_merge_free(&job);
    buffer_free(&present);
    return ok;
}
