#include "src/workspace/obstacles.h"

#include "src/system/folders.h"
#include "src/workspace/disk.h"

#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* `removed` is the set of the paths that the step removes, by their hashes. */
static bool is_vacated(const Table *removed, const char *path)
{
    return table_get(removed, slice_hash(slice_of(path)));
}

/* Whether the removals leave nothing but empty folders at a path. */
static bool will_be_clear(Workspace *workspace, const Table *removed, const char *path,
                          bool *is_clear, Error *error)
{
    struct stat status;
    *is_clear = is_vacated(removed, path) || lstat(workspace_path(workspace, path), &status) != 0;
    if (*is_clear || !S_ISDIR(status.st_mode))
        return true;
    Strings names = {0};
    Buffer child = {0};
    Error unlisted;
    *is_clear = folder_list(workspace_path(workspace, path), &names, &unlisted);
    bool ok = allocated(*is_clear || unlisted.kind != ERROR_MEMORY, error);
    for (size_t i = 0; ok && *is_clear && i < names.count; i++) {
        path_join(&child, path, names.items[i]);
        ok = buffer_ok(&child, error) &&
             will_be_clear(workspace, removed, child.data, is_clear, error);
    }
    strings_free(&names);
    buffer_free(&child);
    return ok;
}

static bool can_write_in_place(Workspace *workspace, const Pending *pending)
{
    return digest_is_set(pending->before) && !pending_is_removal(pending) &&
           pending->access == ACCESS_OF_PLACE &&
           access(workspace_path(workspace, pending->path), W_OK) == 0;
}

/* Every folder on the way must be a real one, so that nothing is written through a link, and the
 * last that exists must take the change. */
static bool check_folders(Workspace *workspace, const Table *removed, const Pending *pending,
                          Error *error)
{
    const char *path = pending->path;
    Buffer folder = {0};
    struct stat status;
    size_t existing = 0;
    bool ok = true;
    for (const char *slash = path; ok && (slash = strchr(slash + 1, '/'));) {
        ok = buffer_assign(&folder, (Slice){path, (size_t)(slash - path)}, error);
        if (!ok || lstat(workspace_path(workspace, folder.data), &status) != 0 ||
            is_vacated(removed, folder.data))
            break;
        ok = S_ISDIR(status.st_mode) ||
             REFUSE(error, "%s: this %s is in the way of a folder; move it, then try again",
                    folder.data, S_ISLNK(status.st_mode) ? "link" : "file");
        existing = folder.size;
    }
    ok = ok && buffer_assign(&folder, (Slice){path, existing}, error) &&
         (can_write_in_place(workspace, pending) ||
          access(workspace_path(workspace, buffer_string(&folder)), W_OK) == 0 ||
          FAIL_SYSTEM(error, buffer_string(&workspace->scratch), "write to"));
    buffer_free(&folder);
    return ok;
}

/* Cuts an absolute path down to the nearest folder above it that exists. */
static void find_existing_parent(char *path, struct stat *status)
{
    do {
        const size_t last_slash = (size_t)(path_name(path) - path) - 1;
        path[last_slash ? last_slash : 1] = '\0';
    } while (stat(path, status) != 0 && strlen(path) > 1);
}

/* In a sticky folder only a file's owner, the folder's, or root may rename another over it. */
static bool is_protected(const char *path, const struct stat *folder)
{
    const uid_t user = geteuid();
    struct stat file;
    return lstat(path, &file) == 0 && (folder->st_mode & S_ISVTX) && user && user != file.st_uid &&
           user != folder->st_uid && access(path, W_OK) != 0;
}

/* A file that goes to another file system is copied, and a full disk would stop that half way.
 * `wanted` sums the bytes for each device. */
static bool check_replaceable(Workspace *workspace, const Pending *pending, Table *wanted,
                              Error *error)
{
    char parent[PATH_MAX];
    struct stat folder, staged;
    struct statvfs disk;
    Buffer staged_path = {0};
    const bool ok = pending_staged_path(workspace, pending, &staged_path, error);
    const bool is_staged = ok && stat(staged_path.data, &staged) == 0;
    buffer_free(&staged_path);
    if (!is_staged)
        return ok;
    const char *path = workspace_path(workspace, pending->path);
    (void)snprintf(parent, sizeof parent, "%s", path);
    find_existing_parent(parent, &folder);
    if (is_protected(path, &folder))
        return FAIL(error, "%s: only its owner may replace this file; nothing was done",
                    pending->path);
    if (folder.st_dev == staged.st_dev || statvfs(parent, &disk) != 0 || !disk.f_blocks)
        return true;
    size_t *bytes = table_at(wanted, folder.st_dev);
    if (!bytes)
        return out_of_memory(error);
    *bytes += (size_t)staged.st_size;
    const fsblkcnt_t free_blocks = geteuid() ? disk.f_bavail : disk.f_bfree;
    return *bytes / disk.f_frsize < free_blocks ||
           FAIL(error, "%s: its disk is too full; nothing was done", pending->path);
}

/* The path must hold what the command saw there, or the new content already. */
static bool check_target(Workspace *workspace, const Table *removed, const Pending *pending,
                         Buffer *content, Error *error)
{
    Digest found;
    /* What seems to lie below a link that is about to go lies elsewhere. */
    for (const char *slash = pending->path; (slash = strchr(slash + 1, '/'));)
        if (table_get(removed, slice_hash((Slice){pending->path, (size_t)(slash - pending->path)})))
            return check_folders(workspace, removed, pending, error);
    if (!check_folders(workspace, removed, pending, error) ||
        !disk_read(workspace, pending->path, content, &found, error))
        return false;
    if (digest_is_set(found) && digest_equal(found, pending->after))
        return true;
    if (digest_is_set(pending->before))
        return digest_equal(found, pending->before) ||
               REFUSE(error, "%s: the file changed meanwhile; nothing was done, so try again",
                      pending->path);
    bool is_clear = false;
    return will_be_clear(workspace, removed, pending->path, &is_clear, error) &&
           (is_clear ||
            REFUSE(error, "%s: an unversioned file is in the way; move it, then try again",
                   pending->path));
}

bool obstacles_check_all(Workspace *workspace, const PendingList *list, Error *error)
{
    Table removed = {0}, wanted = {0};
    Buffer content = {0};
    bool ok = true;
    EACH (pending, list) {
        ok = ok && check_target(workspace, &removed, pending, &content, error);
        if (pending_is_removal(pending))
            ok =
                ok && allocated(table_set(&removed, slice_hash(slice_of(pending->path)), 1), error);
        else
            ok = ok && check_replaceable(workspace, pending, &wanted, error);
    }
    table_free(&removed);
    table_free(&wanted);
    buffer_free(&content);
    return ok;
}

bool obstacles_check_folders(Workspace *workspace, const Pending *pending, Error *error)
{
    return check_folders(workspace, &(Table){0}, pending, error);
}

bool obstacles_is_clear(Workspace *workspace, const char *path, bool *is_clear, Error *error)
{
    return will_be_clear(workspace, &(Table){0}, path, is_clear, error);
}
