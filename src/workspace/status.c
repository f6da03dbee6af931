#include "src/workspace/status.h"

#include "merge/markers/share.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/platform.h"
#include "src/workspace/connect.h"
#include "src/workspace/disk.h"
#include "src/workspace/ignores.h"

#include <dirent.h>
#include <errno.h>
#include <time.h>

const char *status_state_name(FileState state)
{
    static const char *const names[] = {
        [STATE_UNCHANGED] = "unchanged", [STATE_MODIFIED] = "modified",
        [STATE_ADDED] = "added",         [STATE_REMOVED] = "removed",
        [STATE_MISSING] = "missing",     [STATE_UNVERSIONED] = "unversioned"};
    return names[state];
}

/* A file written within one tick of its clock could be written again and keep its stamp. */
static bool has_settled(const struct stat *status, struct timespec now)
{
    /* Times without fractions may be FAT's, in steps of two seconds. Others follow the kernel's
     * tick, which is at most half of the fine figure. */
    enum { FINE_TICK_MS = 20, COARSE_TICK_MS = 2000 };
    const long long age_ms = (now.tv_sec - status->st_ctim.tv_sec) * 1000LL +
                             (now.tv_nsec - status->st_ctim.tv_nsec) / 1000000;
    return age_ms > (status->st_ctim.tv_nsec ? FINE_TICK_MS : COARSE_TICK_MS);
}

bool status_of_file(Workspace *workspace, Tracked *tracked, FileState *state, Error *error)
{
    struct stat status;
    struct timespec now = {0};
    *state = tracked->path ? STATE_MISSING : STATE_REMOVED;
    if (!tracked->path || lstat(workspace_path(workspace, tracked->path), &status) != 0 ||
        !(S_ISREG(status.st_mode) || S_ISLNK(status.st_mode)))
        return true;
    *state = tracked->base_path ? STATE_UNCHANGED : STATE_ADDED;
    if (tracked->base_path &&
        disk_kind_of_mode(workspace, status.st_mode, tracked->traits.kind) != tracked->traits.kind)
        *state = STATE_MODIFIED;
    if (*state != STATE_UNCHANGED || tracked->stamp == file_stamp(&status))
        return true;
    Buffer content = {0};
    Digest digest;
    size_t size = NO_OFFSET;
    tracked->stamp = 0;
    if (!contents_size(&workspace->database, tracked->reference, &size, error))
        return false;
    if (size != NO_OFFSET && size != (size_t)status.st_size) {
        *state = STATE_MODIFIED;
        return true;
    }
    (void)clock_gettime(CLOCK_REALTIME, &now);
    const bool ok = disk_read(workspace, tracked->path, &content, &digest, error);
    if (!digest_equal(digest, tracked->reference)) {
        *state = STATE_MODIFIED;
    } else if (has_settled(&status, now) && !share_may_occur(buffer_slice(&content))) {
        tracked->stamp = file_stamp(&status);
        /* Storing it would also store a rename that is only a guess so far. */
        tracked->has_new_stamp = !tracked->is_recognised;
    }
    buffer_free(&content);
    return ok;
}

void status_remember_stamps(Workspace *workspace)
{
    Error ignored;
    bool has_any = false;
    EACH (tracked, &workspace->files)
        has_any |= tracked->has_new_stamp;
    if (!has_any || !database_begin(&workspace->database, FOR_WRITING, &ignored))
        return;
    bool ok = true;
    EACH (tracked, &workspace->files)
        ok = ok && (!tracked->has_new_stamp || workspace_save(workspace, tracked, &ignored));
    (void)database_end(&workspace->database, ok, &ignored);
}

typedef struct {
    Workspace *workspace;
    Listing listing;
    Strings *paths;
    Table folders; /* that hold versioned files */
    Ignores ignores;
    bool is_probing;             /* for anything worth mentioning in one folder */
    bool has_found, has_ignored; /* what the probe has met */
} Walk;

static bool walk_folder(Walk *walk, const char *folder, Error *error);

static bool holds_only_ignored(Walk *walk, const char *folder, bool *is_so, Error *error)
{
    Error unreadable;
    walk->is_probing = true;
    walk->has_found = walk->has_ignored = false;
    const bool is_read = walk_folder(walk, folder, &unreadable);
    *is_so = is_read && walk->has_ignored && !walk->has_found;
    walk->is_probing = walk->has_found = false;
    return allocated(is_read || unreadable.kind != ERROR_MEMORY, error);
}

/* A folder without versioned files is one entry. */
static bool list_folder(Walk *walk, Buffer *path, Error *error)
{
    bool is_ignored = false;
    if (!holds_only_ignored(walk, path->data, &is_ignored, error))
        return false;
    buffer_add_byte(path, '/');
    return is_ignored ||
           allocated(!path->failed && strings_add(walk->paths, buffer_slice(path)), error);
}

/* `type` is 0 if the folder's listing does not tell it. */
static bool visit(Walk *walk, Buffer *path, mode_t type, Error *error)
{
    Workspace *workspace = walk->workspace;
    const char *name = path_name(path->data);
    struct stat status;
    if (workspace_tracked(workspace, path->data) || !paths_is_safe(name) ||
        workspace_is_repository(workspace, workspace_path(workspace, path->data)))
        return true;
    if (!type && lstat(workspace_path(workspace, path->data), &status) == 0)
        type = status.st_mode;
    if (ignores_match(&walk->ignores, path->data, S_ISDIR(type))) {
        walk->has_ignored = true;
        return true;
    }
    if (S_ISDIR(type)) {
        const bool enters = walk->is_probing || walk->listing == LIST_FILES_TO_ADD ||
                            table_get(&walk->folders, slice_hash(buffer_slice(path)));
        return enters ? walk_folder(walk, path->data, error) : list_folder(walk, path, error);
    }
    if (walk->is_probing) {
        walk->has_found = true;
        return true;
    }
    const bool is_listed = walk->listing != LIST_FILES_TO_ADD || S_ISREG(type) || S_ISLNK(type);
    return !is_listed || allocated(strings_add(walk->paths, buffer_slice(path)), error);
}

static bool walk_folder(Walk *walk, const char *folder, Error *error)
{
    DIR *listing = opendir(workspace_path(walk->workspace, folder));
    if (!listing)
        return FAIL_SYSTEM(error, *folder ? folder : ".", "list");
    Buffer path = {0};
    const size_t outer = walk->ignores.patterns.count;
    bool ok = ignores_load(&walk->ignores, workspace_path(walk->workspace, folder), strlen(folder),
                           error);
    for (const struct dirent *entry;
         ok && !walk->has_found && (errno = 0, entry = readdir(listing));) {
        path_join(&path, folder, entry->d_name);
        ok = buffer_ok(&path, error) && visit(walk, &path, platform_entry_type(entry), error);
    }
    ok =
        ok && (walk->has_found || errno == 0 || FAIL_SYSTEM(error, *folder ? folder : ".", "list"));
    (void)closedir(listing);
    walk->ignores.patterns.count = outer;
    buffer_free(&path);
    return ok;
}

bool status_list_unversioned(Workspace *workspace, const char *folder, Listing listing,
                             Strings *paths, Error *error)
{
    Walk walk = {.workspace = workspace, .listing = listing, .paths = paths};
    Buffer above = {0};
    bool ok = ignores_start(&walk.ignores, error);
    for (const char *end = folder; ok && *folder && end; end = strchr(end + 1, '/'))
        ok = buffer_assign(&above, (Slice){folder, (size_t)(end - folder)}, error) &&
             ignores_load(&walk.ignores, workspace_path(workspace, buffer_string(&above)),
                          above.size, error);
    EACH (tracked, &workspace->files)
        for (const char *slash = tracked->path; ok && slash && (slash = strchr(slash + 1, '/'));)
            ok = allocated(
                table_set(&walk.folders,
                          slice_hash((Slice){tracked->path, (size_t)(slash - tracked->path)}), 1),
                error);
    ok = ok && walk_folder(&walk, folder, error);
    table_free(&walk.folders);
    ignores_free(&walk.ignores);
    buffer_free(&above);
    strings_sort(paths);
    return ok;
}
