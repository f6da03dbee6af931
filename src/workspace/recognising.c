#include "src/workspace/recognising.h"

#include "merge/diff/renames.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/workspace/disk.h"
#include "src/workspace/record.h"
#include "src/workspace/status.h"

/* A file that has grown or shrunk by more than this factor is not read. */
enum { MOST_GROWTH = 4 };

/* `sizes` widens to take in those of the missing files, as they were last seen. */
static bool sketch_missing(Workspace *workspace, const Strings *added, FileSketches *gone,
                           Span *sizes, Error *error)
{
    Buffer reference = {0};
    bool ok = true;
    EACH (tracked, &workspace->files) {
        Record record = {0};
        const char *name = tracked_name(tracked);
        if (!ok || !tracked->base_path || !(tracked->path || added) ||
            file_exists(workspace_path(workspace, name)))
            continue;
        ok = contents_get(&workspace->database, tracked->reference, &reference, error) &&
             record_read(workspace, tracked, buffer_slice(&reference), &record, error);
        const Slice content = buffer_slice(record.exists ? &record.content : &reference);
        *sizes = (Span){min_size(sizes->start, content.size / MOST_GROWTH),
                        max_size(sizes->end, content.size * MOST_GROWTH + 1)};
        ok = ok && allocated(renames_add_sketch(gone, slice_of(path_name(name)), content,
                                                (size_t)(tracked - workspace->files.items)),
                             error);
        record_free(&record);
    }
    buffer_free(&reference);
    return ok;
}

/* What the user has taken out of versioning must not appeared back as another file's new name. */
static bool list_candidates(Workspace *workspace, Strings *paths, Error *error)
{
    Strings all = {0};
    bool ok = status_list_unversioned(workspace, "", LIST_FILES_TO_ADD, &all, error);
    EACH (path, &all) {
        const Slice name = slice_of(*path);
        uint64_t is_kept = 0;
        ok = ok &&
             database_number(&workspace->database, "SELECT 1 FROM kept WHERE path = ?",
                             VALUES(text_value(*path)), &is_kept, error) &&
             allocated(is_kept || strings_add(paths, name), error);
    }
    strings_free(&all);
    return ok;
}

static bool sketch_candidates(Workspace *workspace, const Strings *paths, Span sizes,
                              FileSketches *appeared, Error *error)
{
    Buffer content = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < paths->count; i++) {
        const char *path = paths->items[i];
        struct stat status;
        Digest digest;
        Error unreadable;
        if (lstat(workspace_path(workspace, path), &status) != 0 ||
            !span_holds(sizes, (size_t)status.st_size))
            continue;
        if (disk_read(workspace, path, &content, &digest, &unreadable))
            ok = allocated(
                renames_add_sketch(appeared, slice_of(path_name(path)), buffer_slice(&content), i),
                error);
        else
            ok = allocated(unreadable.kind != ERROR_MEMORY, error);
    }
    buffer_free(&content);
    return ok;
}

static bool take_name(Workspace *workspace, size_t index, const char *path, Error *error)
{
    Tracked *tracked = &workspace->files.items[index];
    if (!workspace_keep(workspace, &path, error) ||
        !allocated(table_set(&workspace->by_path, slice_hash(slice_of(path)), index + 1), error))
        return false;
    tracked->path = path;
    tracked->is_recognised = true;
    return true;
}

bool workspace_recognise_renames(Workspace *workspace, const Strings *added, Error *error)
{
    FileSketches gone = {0}, appeared = {0};
    Strings unversioned = {0};
    const Strings *candidates = added ? added : &unversioned;
    Span sizes = {SIZE_MAX, 0};
    bool ok = sketch_missing(workspace, added, &gone, &sizes, error) &&
              (!gone.count || added || list_candidates(workspace, &unversioned, error)) &&
              (!gone.count || sketch_candidates(workspace, candidates, sizes, &appeared, error));
    if (ok)
        renames_pair(&gone, &appeared);
    EACH (file, &appeared)
        ok = ok && (file->partner == NO_OFFSET || file->subject >= candidates->count ||
                    take_name(workspace, file->partner, candidates->items[file->subject], error));
    renames_free_sketches(&gone);
    renames_free_sketches(&appeared);
    strings_free(&unversioned);
    return ok;
}
