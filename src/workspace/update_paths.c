#include "src/workspace/update_paths.h"

#include "src/system/files.h"
#include "src/system/folders.h"

/* NULL if the file goes. */
static const char *wanted_path(const FileUpdate *file)
{
    const Tracked *tracked = &file->tracked;
    const char *remote = file->remote ? file->remote->path : NULL;
    if (file->followed)
        return file->followed;
    if (file->questions[QUESTION_PRESENCE])
        return file_update_answer(file, QUESTION_PRESENCE) == SIDE_LOCAL ? tracked->path : remote;
    if (!remote)
        return file->is_locked || !tracked->base_path ? tracked->path : NULL;
    if (file->questions[QUESTION_NAME])
        return file_update_answer(file, QUESTION_NAME) == SIDE_LOCAL ? tracked->path : remote;
    return tracked_is_renamed(tracked) ? tracked->path : remote;
}

static bool is_taken(Update *update, const char *path)
{
    EACH (remote, &update->listing.changes)
        if (strcmp(remote->path, path) == 0)
            return true;
    return workspace_tracked(update->workspace, path) ||
           file_exists(workspace_path(update->workspace, path));
}

/* Where a side has put the files that were in `folder`: NULL if there were none, or if they have
 * not all gone to the same place. The result is the first `*size` bytes. */
static const char *new_place(const Update *update, Side mover, const char *folder, size_t *size)
{
    const char *place = NULL;
    EACH (tracked, &update->workspace->files) {
        const FileChange *remote = update_remote_of(update, tracked);
        const char *rest = path_below(tracked->base_path, folder),
                   *now = mover == SIDE_LOCAL ? tracked->path : (remote ? remote->path : NULL);
        const bool is_inside = path_below(now, folder);
        if (is_inside && tracked->base_path)
            return NULL;
        /* A file that was removed or given another name says nothing of its folder. */
        if (!rest || !now || strcmp(path_name(now), path_name(rest)) != 0)
            continue;
        const size_t own = strlen(now) - min_size(strlen(now), strlen(rest));
        const bool ends_in_rest = strcmp(now + own, rest) == 0 && (!own || now[own - 1] == '/');
        const bool agrees = !place || (own == *size && strncmp(place, now, own) == 0);
        if (!ends_in_rest || !agrees)
            return NULL;
        place = now;
        *size = own;
    }
    return place;
}

bool update_follow_folder(Update *update, Side side, const char *path, const char **followed,
                          Error *error)
{
    Buffer name = {0};
    const char *place = NULL;
    size_t size = 0, end = strlen(path);
    bool ok = true;
    *followed = NULL;
    /* The innermost folder that has moved decides. */
    while (ok && !place && update->has_moves[other_side(side)] && end-- > 0) {
        if (path[end] != '/')
            continue;
        ok = buffer_assign(&name, (Slice){path, end}, error);
        place = ok ? new_place(update, other_side(side), name.data, &size) : NULL;
    }
    if (place) {
        buffer_clear(&name);
        buffer_printf(&name, "%.*s%s", (int)size, place, path + end + 1);
        ok = buffer_ok(&name, error);
        *followed =
            ok && paths_is_safe(name.data) && !is_taken(update, name.data) ? name.data : NULL;
        ok = ok && workspace_keep(update->workspace, followed, error);
    }
    buffer_free(&name);
    return ok;
}

/* name.xml becomes name-local.xml, name-local-2.xml and so on. */
static bool find_free_name(Update *update, FileUpdate *file, const char *tag, Error *error)
{
    Workspace *workspace = update->workspace;
    const char *path = file->wanted_path, *dot = strrchr(path_name(path) + 1, '.');
    const int stem = (int)(dot ? (size_t)(dot - path) : strlen(path));
    Buffer name = {0};
    for (size_t copy = 1; !name.failed && (copy == 1 || is_taken(update, buffer_string(&name)));
         copy++) {
        buffer_clear(&name);
        buffer_printf(&name, "%.*s-%s", stem, path, tag);
        if (copy > 1)
            buffer_printf(&name, "-%zu", copy);
        buffer_add_string(&name, path + stem);
    }
    file->path = buffer_string(&name);
    const bool ok = buffer_ok(&name, error) && workspace_keep(workspace, &file->path, error);
    buffer_free(&name);
    return ok;
}

bool update_decide_paths(Update *update, Error *error)
{
    EACH (file, &update->files)
        (*file)->path = (*file)->wanted_path = wanted_path(*file);
    EACH (entry, &update->files) {
        FileUpdate *file = *entry;
        if (!file->rival || !file->path || !file->rival->path ||
            strcmp(file->path, file->rival->path) != 0)
            continue;
        const bool holds_on = file_update_answer(file, QUESTION_RIVAL) == SIDE_LOCAL;
        if (!find_free_name(update, holds_on ? file->rival : file, holds_on ? "remote" : "local",
                            error))
            return false;
    }
    return true;
}

UpdateAction file_update_action(const FileUpdate *file)
{
    if (!file->path)
        return UPDATE_REMOVED;
    if (!file->tracked.path)
        return UPDATE_ADDED;
    if (strcmp(file->path, file->tracked.path) != 0)
        return UPDATE_RENAMED;
    if (!file->remote || (digest_equal(file->remote->digest, file->tracked.reference) &&
                          file->remote->traits.kind == file->tracked.traits.kind))
        return UPDATE_KEPT;
    return file->content && file->state != STATE_UNCHANGED ? UPDATE_MERGED : UPDATE_UPDATED;
}

const char *update_action_name(UpdateAction action)
{
    static const char *const names[] = {
        [UPDATE_REMOVED] = "removed", [UPDATE_ADDED] = "added",   [UPDATE_RENAMED] = "renamed",
        [UPDATE_KEPT] = "kept",       [UPDATE_MERGED] = "merged", [UPDATE_UPDATED] = "updated"};
    return names[action];
}
