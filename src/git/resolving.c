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

/* `*size` is 0 if the content has no conflict markers. */
static bool find_marker_size(Slice content, const char *path, size_t *size, Error *error)
{
    Source source;
    const bool ok = source_read(&source, content, path, error);
    *size = ok ? markers_size(source.text) : 0;
    source_free(&source);
    return ok;
}

/* Whether two texts are the same, the labels and the style of their markers aside. */
static bool compare_halves(Slice a, Slice b, bool *are_same, Error *error)
{
    Buffer of_a = {0}, of_b = {0};
    bool do_agree = true;
    EACH_SIDE (side)
        do_agree = do_agree && markers_take_half(a, side, &of_a) &&
                   markers_take_half(b, side, &of_b) &&
                   slice_equal(buffer_slice(&of_a), buffer_slice(&of_b));
    *are_same = do_agree || slice_equal(a, b);
    const bool ok = buffer_ok(&of_a, error) && buffer_ok(&of_b, error);
    buffer_free(&of_a);
    buffer_free(&of_b);
    return ok;
}

/* The result is made from git's three versions, so what was changed by hand since would be lost. It
 * shows as a difference from what the driver writes, and the file is then copied first. */
static bool keep_if_edited(const FileMerge *job, const char *path, Slice present, Buffer *copy,
                           Error *error)
{
    const MergeOptions of_driver = {0};
    FileMerge plain = {0};
    Markers markers = {0};
    Slice as_merged;
    bool ok = true, is_unedited = false;
    for (Version version = 0; version < VERSION_COUNT; version++)
        ok = ok && buffer_assign(&plain.files[version], buffer_slice(&job->files[version]), error);
    ok = ok && file_merge_open(&plain, path, &of_driver, error) &&
         find_marker_size(present, path, &markers.size, error) &&
         merge_finish(plain.merge, &markers, &as_merged, error) &&
         compare_halves(as_merged, present, &is_unedited, error) &&
         (is_unedited || git_keep_original(path, present, copy, error));
    file_merge_free(&plain);
    return ok;
}

bool git_resolve(const Unmerged *file, Resolution *resolution, Error *error)
{
    const char *path = file->path;
    FileMerge job = {0};
    Buffer present = {0};
    Slice settled;
    size_t marker_size = 0;
    bool ok = file_read(path, &present, error) && git_read_unmerged(file, job.files, error) &&
              file_merge_open(&job, path, resolution->options, error) &&
              find_marker_size(buffer_slice(&present), path, &marker_size, error);
    /* A binary file gets no markers: git leaves the local version. */
    const bool is_untouched =
        ok && merge_format(job.merge) == FORMAT_BINARY &&
        slice_equal(buffer_slice(&present), buffer_slice(&job.files[VERSION_LOCAL]));
    resolution->has_no_markers = ok && !is_untouched && !marker_size;
    /* Deciding takes time, so the file is read again afterwards. */
    ok = ok &&
         (resolution->has_no_markers ||
          (resolution->decide(resolution->decider, job.merge, error) &&
           merge_finish(job.merge, NULL, &settled, error) && file_read(path, &present, error) &&
           keep_if_edited(&job, path, buffer_slice(&present), &resolution->copy, error) &&
           file_save(path, settled, DURABLE, error) && git_add(path, error)));
    file_merge_free(&job);
    buffer_free(&present);
    return ok;
}
