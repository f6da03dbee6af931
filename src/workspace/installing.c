#include "src/workspace/installing.h"

#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/workspace/disk.h"
#include "src/workspace/obstacles.h"

#include <errno.h>
#include <unistd.h>

/* Beside the file, or else in the state's folder. */
static bool keep_copy(Workspace *workspace, const char *path, Slice content, Error *error)
{
    Buffer copy = {0};
    const char *absolute = workspace_path(workspace, path);
    buffer_printf(&copy, "%s.edited-1", absolute);
    bool ok = file_create_numbered(&copy, content, absolute, error);
    if (!ok) {
        path_join(&copy, workspace->state.data, "edited");
        ok = file_create_numbered(&copy, content, absolute, error);
    }
    ok = ok && workspace_notify(workspace, error,
                                "%s: this was edited while an interrupted command had yet to "
                                "replace it, and is kept here",
                                copy.data);
    buffer_free(&copy);
    return ok;
}

/* A file that was edited between an interruption and now is nobody's to overwrite. */
static bool keep_later_edits(Workspace *workspace, const Pending *pending, Error *error)
{
    Buffer content = {0};
    Digest found;
    const bool ok = disk_read(workspace, pending->path, &content, &found, error) &&
                    (!digest_is_set(found) || digest_equal(found, pending->before) ||
                     digest_equal(found, pending->after) ||
                     keep_copy(workspace, pending->path, buffer_slice(&content), error));
    buffer_free(&content);
    return ok;
}

/* Removes the backup of a write in place that was interrupted, and is about to be made again. */
static bool drop_backup(Workspace *workspace, const Pending *pending, Error *error)
{
    Buffer backup = {0}, content = {0};
    Error unreadable;
    bool ok = file_find_backup(workspace_path(workspace, pending->path), &backup, error);
    if (ok && backup.size) {
        if (!file_read(backup.data, &content, &unreadable))
            ok = allocated(unreadable.kind != ERROR_MEMORY, error);
        else if (!content.size || digest_equal(digest_of(buffer_slice(&content)), pending->before))
            ok = file_remove(backup.data, error);
    }
    buffer_free(&backup);
    buffer_free(&content);
    return ok;
}

static void remove_empty_folders(Workspace *workspace, const char *path)
{
    Buffer *folder = &workspace->scratch;
    (void)workspace_path(workspace, path);
    while (!folder->failed) {
        buffer_resize(folder, (size_t)(path_name(folder->data) - folder->data) - 1);
        if (folder->size <= workspace->root.size || rmdir(folder->data) != 0)
            break;
    }
}

/* After an interruption the file may be gone, or edited and so worth keeping. */
static bool remove_file(Workspace *workspace, const Pending *pending, Buffer *content, Error *error)
{
    Digest found;
    if (!disk_read(workspace, pending->path, content, &found, error))
        return false;
    if (!digest_equal(found, pending->before))
        return true;
    if (!obstacles_check_folders(workspace, pending, error))
        return false;
    if (unlink(workspace_path(workspace, pending->path)) == 0) {
        remove_empty_folders(workspace, pending->path);
        return true;
    }
    /* Trying again would never help with a mount point, or another's file in a sticky folder. */
    return errno == EBUSY || errno == EPERM
               ? workspace_notify(workspace, error,
                                  "%s: this cannot be removed, so it stays as an unversioned file",
                                  pending->path)
               : FAIL_SYSTEM(error, pending->path, "remove");
}

static bool set_kind(Workspace *workspace, const Pending *pending, Error *error)
{
    return !pending->has_kind || pending->kind == KIND_LINK ||
           file_set_executable(workspace_path(workspace, pending->path),
                               pending->kind == KIND_EXECUTABLE, error);
}

static bool install_file(Workspace *workspace, const Pending *pending, bool is_resumed,
                         Buffer *staged, Error *error)
{
    bool is_clear = false;
    if (!pending_staged_path(workspace, pending, staged, error))
        return false;
    /* Installing uses the staged file up, so only the last step can be missing. */
    if (!file_exists(staged->data))
        return set_kind(workspace, pending, error);
    if (!obstacles_check_folders(workspace, pending, error) ||
        !keep_later_edits(workspace, pending, error) ||
        (is_resumed && !drop_backup(workspace, pending, error)) ||
        !obstacles_is_clear(workspace, pending->path, &is_clear, error))
        return false;
    const char *target = workspace_path(workspace, pending->path);
    if ((is_clear && !folder_remove(target, error)) || !folder_make_parent(target, error))
        return false;
    if (pending->kind == KIND_LINK)
        return file_install_link(staged->data, target, error);
    return (!file_is_link(target) || file_remove(target, error)) &&
           file_install(staged->data, target, pending->access, error) &&
           set_kind(workspace, pending, error);
}

/* Where a few files only got new contents, syncing their folders is enough. Anything else may have
 * made or removed folders, or changed a mode. */
static bool make_durable(Workspace *workspace, const PendingList *list, Error *error)
{
    bool ok = true, is_simple = list->count <= PENDING_FEW_FILES;
    EACH (pending, list)
        is_simple &= digest_is_set(pending->before) && !pending_is_removal(pending) &&
                     !digest_equal(pending->before, pending->after);
    if (!is_simple)
        return folder_sync_all(workspace->root.data, error);
    EACH (pending, list)
        ok = ok && folder_sync_parent(workspace_path(workspace, pending->path), error);
    return ok;
}

bool installing_run(Workspace *workspace, const PendingList *list, bool is_resumed, Error *error)
{
    Buffer room = {0};
    bool ok = true;
    EACH (pending, list)
        ok = ok && (pending_is_removal(pending)
                        ? remove_file(workspace, pending, &room, error)
                        : install_file(workspace, pending, is_resumed, &room, error));
    buffer_free(&room);
    return ok && make_durable(workspace, list, error);
}
