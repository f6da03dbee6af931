#include "src/workspace/tracking.h"

#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/workspace/connect.h"
#include "src/workspace/recognising.h"
#include "src/workspace/shelf.h"
#include "src/workspace/staging.h"
#include "src/workspace/status.h"
#include "src/workspace/undo_log.h"

static bool note_done(Strings *done, const char *path, Error *error)
{
    return allocated(strings_add(done, slice_of(path)), error);
}

bool tracking_is_selected(const Tracked *tracked, const Paths *paths)
{
    EACH (path, paths)
        if ((tracked->path && path_below(tracked->path, *path)) ||
            (tracked->base_path && path_below(tracked->base_path, *path)))
            return true;
    return false;
}

bool tracking_check_selection(const Workspace *workspace, const Paths *paths, Error *error)
{
    EACH (path, paths) {
        bool is_known = !**path;
        EACH (tracked, &workspace->files)
            is_known = is_known || tracking_is_selected(tracked, &(Paths){path, 1, 1});
        if (!is_known)
            return workspace_require(workspace, *path, error) != NULL;
    }
    return true;
}

static bool list_to_add(Workspace *workspace, const char *path, Strings *found, Error *error)
{
    struct stat status;
    const char *absolute = workspace_path(workspace, path);
    if (lstat(absolute, &status) != 0)
        return FAIL_SYSTEM(error, path, "add");
    if (S_ISDIR(status.st_mode))
        return status_list_unversioned(workspace, path, LIST_FILES_TO_ADD, found, error);
    if (!(S_ISREG(status.st_mode) || S_ISLNK(status.st_mode)) ||
        workspace_is_repository(workspace, absolute))
        return FAIL(
            error,
            "%s: only regular files and links can be versioned, and not the repository itself",
            path);
    return workspace_tracked(workspace, path) || note_done(found, path, error);
}

bool workspace_add(Workspace *workspace, const Paths *paths, Strings *done, Error *error)
{
    Table removed = {0};
    bool ok = true;
    EACH (path, paths)
        ok = ok && list_to_add(workspace, *path, done, error);
    strings_sort(done);
    if (!ok || !workspace_recognise_renames(workspace, done, error) ||
        !workspace_begin(workspace, error))
        return false;
    for (size_t i = 0; ok && i < workspace->files.count; i++)
        if (!workspace->files.items[i].path)
            ok = allocated(table_set(&removed,
                                     slice_hash(slice_of(workspace->files.items[i].base_path)),
                                     i + 1),
                           error);
    EACH (path, done) {
        /* Adding a file that was just removed continues its history. */
        const size_t earlier = table_get(&removed, slice_hash(slice_of(*path)));
        Tracked tracked = earlier ? workspace->files.items[earlier - 1] : (Tracked){0};
        tracked.path = *path;
        ok = ok &&
             (workspace_tracked(workspace, *path) || workspace_save(workspace, &tracked, error)) &&
             database_run(&workspace->database, "DELETE FROM kept WHERE path = ?",
                          VALUES(text_value(*path)), error);
    }
    table_free(&removed);
    return workspace_end(workspace, ok, error) && workspace_reload(workspace, error);
}

bool tracking_stage_removal(Workspace *workspace, Tracked *tracked, const char *cause, Error *error)
{
    Buffer content = {0};
    Digest found = {{0}};
    bool ok = (!cause || disk_read(workspace, tracked->path, &content, &found, error)) &&
              undo_log_forget(workspace, error);
    if (ok && digest_is_set(found))
        ok = shelf_put_file(workspace, tracked, buffer_slice(&content), cause, error) &&
             staging_remove(workspace, tracked->path, found, error);
    buffer_free(&content);
    tracked->path = NULL;
    return ok && workspace_save(workspace, tracked, error);
}

static bool remove_file(Workspace *workspace, Tracked *tracked, Removal removal, Error *error)
{
    FileState state;
    if (!status_of_file(workspace, tracked, &state, error))
        return false;
    if (state == STATE_MODIFIED && removal == KEEP_CHANGES)
        return REFUSE(error,
                      "%s: the file has uncommitted changes; commit or revert them, or use --force",
                      tracked->path);
    if (tracked->base_path && removal != KEEP_FILE)
        return tracking_stage_removal(workspace, tracked, CAUSE_RM, error);
    /* What stays on the disk is noted, so that it is never taken for another file, renamed. */
    return database_run(&workspace->database, "INSERT OR IGNORE INTO kept VALUES (?)",
                        VALUES(text_value(tracked->path)), error) &&
           tracking_stage_removal(workspace, tracked, NULL, error);
}

bool workspace_remove(Workspace *workspace, const Paths *paths, Removal removal, Strings *done,
                      Error *error)
{
    if (!tracking_check_selection(workspace, paths, error) || !staging_begin(workspace, error))
        return false;
    bool ok = true;
    EACH (tracked, &workspace->files) {
        const char *path = tracked->path;
        if (ok && path && tracking_is_selected(&(Tracked){.path = path}, paths))
            ok = remove_file(workspace, tracked, removal, error) && note_done(done, path, error);
    }
    return staging_end(workspace, ok, error);
}

static bool check_name_is_free(const Workspace *workspace, const char *path, Error *error)
{
    if (!paths_is_safe(path))
        return FAIL(error, "%s: this path cannot be versioned", path);
    return !workspace_tracked(workspace, path) ||
           FAIL(error, "%s: another versioned file has this name", path);
}

bool tracking_stage_move(Workspace *workspace, Tracked *tracked, const char *to, Error *error)
{
    Buffer content = {0};
    Digest found;
    bool ok = check_name_is_free(workspace, to, error) &&
              disk_read(workspace, tracked->path, &content, &found, error) &&
              undo_log_forget(workspace, error);
    if (ok && digest_is_set(found))
        ok = staging_write(workspace, to, (Digest){{0}}, buffer_slice(&content), tracked->path,
                           error) &&
             staging_remove(workspace, tracked->path, found, error);
    else if (ok && !file_exists(workspace_path(workspace, to)))
        ok = FAIL(error, "%s: the file is missing", tracked->path);
    buffer_free(&content);
    Tracked moved = *tracked;
    moved.path = to;
    return ok && workspace_save(workspace, &moved, error);
}

bool workspace_move(Workspace *workspace, const char *from, const char *to, Destination destination,
                    Strings *done, Error *error)
{
    Buffer target = {0}, path = {0};
    /* If `from` is gone, a folder at `to` may be what another tool has renamed it to. */
    const bool goes_inside = (destination == TO_FOLDER && workspace_tracked(workspace, from)) ||
                             (file_exists(workspace_path(workspace, from)) &&
                              file_is_folder(workspace_path(workspace, to)));
    path_join(&target, to, goes_inside ? path_name(from) : "");
    bool ok = buffer_ok(&target, error) &&
              tracking_check_selection(workspace, &(Paths){&from, 1, 1}, error) &&
              (!path_below(buffer_string(&target), from) ||
               FAIL(error, "%s: cannot be moved onto or into itself", *from ? from : ".")) &&
              staging_begin(workspace, error);
    const bool has_begun = ok;
    EACH (tracked, &workspace->files) {
        const char *rest = tracked->path ? path_below(tracked->path, from) : NULL;
        if (!ok || !rest)
            continue;
        path_join(&path, buffer_string(&target), rest);
        ok = buffer_ok(&path, error) && tracking_stage_move(workspace, tracked, path.data, error) &&
             note_done(done, path.data, error);
    }
    buffer_free(&target);
    buffer_free(&path);
    return has_begun && staging_end(workspace, ok, error);
}
