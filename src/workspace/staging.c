/* Many files change as one step by way of a write-ahead log, the table `pending`:
 *
 * 1. staging_begin empties .pleach/staged, and begins a transaction.
 * 2. Each new content is written there, and each write or removal gets a row. The caller changes
 *    the rest of the state in the same transaction.
 * 3. staging_commit looks for obstacles, syncs the staged files, and commits.
 * 4. staging_finish removes files, moves the staged ones into place, and syncs that.
 * 5. It deletes the rows.
 *
 * Up to the commit in 3 none of the user's files is touched, so a crash is a rollback, and the next
 * 1 clears away what was staged. From the commit on, the rows and the contents are durable, and
 * whoever opens the workspace next runs 4 and 5 before anything else. Step 4 can be repeated: a
 * staged file that is gone is in place, and a file is removed only while it has the digest that its
 * row names. A file that someone edited in between is copied to NAME.edited-N before it is
 * replaced. The rows outlast the sync, so a power cut between 4 and 5 only repeats 4.
 *
 * Other programs do not take the workspace's lock, and can see step 4 half done. */
#include "src/workspace/staging.h"

#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"
#include "src/workspace/installing.h"
#include "src/workspace/obstacles.h"
#include "src/workspace/pending.h"

#include <assert.h>
#include <stdio.h>
#include <unistd.h>

bool staging_begin(Workspace *workspace, Error *error)
{
    const char *stage = pending_folder(workspace);
    return folder_remove(stage, error) && folder_make(stage, error) &&
           workspace_begin(workspace, error);
}

/* A file that only moves stays the same file, with its owner and its other names. */
static bool link_if_unchanged(Workspace *workspace, const char *from, Digest wanted,
                              const char *staged, bool *is_linked, Error *error)
{
    Buffer content = {0};
    Digest found;
    Error unreadable;
    const bool is_read = disk_read(workspace, from, &content, &found, &unreadable);
    buffer_free(&content);
    *is_linked = is_read && digest_equal(found, wanted) &&
                 link(workspace_path(workspace, from), staged) == 0;
    return allocated(is_read || unreadable.kind != ERROR_MEMORY, error);
}

/* A symbolic link is staged as a file that holds its target. */
static bool stage(Workspace *workspace, Pending pending, Slice content, const char *like,
                  Error *error)
{
    if (like && (pending.kind == KIND_LINK || file_is_link(workspace_path(workspace, like))))
        like = NULL;
    const bool moves =
        like && strcmp(like, pending.path) != 0 && file_exists(workspace_path(workspace, like));
    pending.after = digest_of(content);
    pending.access = moves ? ACCESS_AS_STAGED : ACCESS_OF_PLACE;
    Buffer staged = {0};
    bool is_linked = false;
    bool ok = pending_add(workspace, &pending, error) &&
              pending_staged_path(workspace, &pending, &staged, error) &&
              (!moves ||
               link_if_unchanged(workspace, like, pending.after, staged.data, &is_linked, error));
    if (ok && !is_linked)
        ok = file_create(staged.data, content, like ? workspace_path(workspace, like) : NULL,
                         pending.number <= PENDING_FEW_FILES ? DURABLE : CACHED, error);
    buffer_free(&staged);
    return ok;
}

bool staging_write_as(Workspace *workspace, const char *path, Digest before, Slice content,
                      const char *like, FileKind kind, Error *error)
{
    /* What no link can say stays a file, as on a system that has none. */
    if (kind == KIND_LINK &&
        (!content.size || content.size >= PATH_MAX || slice_has_byte(content, '\0')))
        kind = KIND_PLAIN;
    return stage(workspace,
                 (Pending){.path = path, .before = before, .has_kind = true, .kind = kind}, content,
                 like, error);
}

bool staging_write(Workspace *workspace, const char *path, Digest before, Slice content,
                   const char *like, Error *error)
{
    return like && file_is_link(workspace_path(workspace, like))
               ? staging_write_as(workspace, path, before, content, NULL, KIND_LINK, error)
               : stage(workspace, (Pending){.path = path, .before = before}, content, like, error);
}

bool staging_revive(Workspace *workspace, const char *path, Slice content, unsigned mode,
                    Error *error)
{
    Pending pending = {.path = path, .after = digest_of(content), .access = ACCESS_AS_STAGED};
    if (!mode || S_ISLNK(mode))
        return staging_write_as(workspace, path, pending.before, content, NULL,
                                mode ? KIND_LINK : KIND_PLAIN, error);
    Buffer staged = {0};
    const bool ok = pending_add(workspace, &pending, error) &&
                    pending_staged_path(workspace, &pending, &staged, error) &&
                    file_create_with_mode(staged.data, content, mode, error);
    buffer_free(&staged);
    return ok;
}

bool staging_remove(Workspace *workspace, const char *path, Digest before, Error *error)
{
    return pending_add(workspace, &(Pending){.path = path, .before = before}, error);
}

static bool replace_by_copy(const char *path, Error *error)
{
    Buffer copy = {0}, content = {0};
    buffer_printf(&copy, "%s.copy", path);
    const bool ok = buffer_ok(&copy, error) && file_read(path, &content, error) &&
                    file_create(copy.data, buffer_slice(&content), path, DURABLE, error) &&
                    (rename(copy.data, path) == 0 || FAIL_SYSTEM(error, path, "replace"));
    buffer_free(&copy);
    buffer_free(&content);
    return ok;
}

/* A file that moves is staged as one more name of itself. If its old name is used again, what is
 * written there would show under both, so it moves as a copy. */
static bool separate_moved_files(Workspace *workspace, const PendingList *list, Error *error)
{
    Table leaving = {0}; /* the inodes that lose a name */
    Buffer staged = {0};
    struct stat status;
    bool ok = true;
    EACH (pending, list)
        if ((pending_is_removal(pending) || pending->access == ACCESS_AS_STAGED) &&
            lstat(workspace_path(workspace, pending->path), &status) == 0)
            ok = ok && allocated(table_set(&leaving, status.st_ino, 1), error);
    EACH (pending, list) {
        if (!ok || pending->access != ACCESS_AS_STAGED)
            continue;
        ok = pending_staged_path(workspace, pending, &staged, error);
        if (ok && stat(staged.data, &status) == 0 && status.st_nlink > 1 &&
            !table_get(&leaving, status.st_ino))
            ok = replace_by_copy(staged.data, error);
    }
    table_free(&leaving);
    buffer_free(&staged);
    return ok;
}

bool staging_commit(Workspace *workspace, bool ok, Error *error)
{
    PendingList list = {0};
    ok = ok && pending_read(workspace, &list, error) &&
         separate_moved_files(workspace, &list, error) &&
         obstacles_check_all(workspace, &list, error);
    if (ok && list.count > PENDING_FEW_FILES)
        ok = folder_sync_all(pending_folder(workspace), error);
    else if (ok && list.count)
        ok = folder_sync(pending_folder(workspace), error);
    ARRAY_FREE(&list);
    return workspace_end(workspace, ok, error);
}

bool staging_finish(Workspace *workspace, bool *had_work, Error *error)
{
    /* No file may be touched for rows that could still be rolled back. */
    assert(!workspace->database.is_writing);
    PendingList list = {0};
    bool ok = pending_read(workspace, &list, error);
    if (had_work)
        *had_work = list.count > 0;
    if (list.count) {
        ok = ok && installing_run(workspace, &list, had_work != NULL, error) &&
             pending_clear(workspace, error);
        if (!ok)
            error_prefix(error, "the next pleach command will finish writing the files: ");
    }
    ARRAY_FREE(&list);
    return ok;
}

bool staging_end(Workspace *workspace, bool ok, Error *error)
{
    return staging_commit(workspace, ok, error) && staging_finish(workspace, NULL, error) &&
           workspace_reload(workspace, error);
}
