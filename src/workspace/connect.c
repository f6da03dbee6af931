#include "src/workspace/connect.h"

#include "src/remote/client.h"
#include "src/remote/ssh.h"
#include "src/store/append.h"
#include "src/store/ledger.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/workspace/committing.h"

#include <limits.h>

static bool open_if_ours(Workspace *workspace, const char *path, Error *error)
{
    if (repository_open(&workspace->repository, path, error) &&
        (!workspace->identity || workspace->repository.identity == workspace->identity ||
         FAIL(error, "%s: this is another repository than the one that the workspace came from",
              path)))
        return true;
    repository_close(&workspace->repository);
    return false;
}

/* A workspace and a repository that were moved together find each other by the relative path. */
static bool open_local(Workspace *workspace, Error *error)
{
    const char *nearby = workspace_path(workspace, workspace->nearby);
    if (file_exists(nearby) && !file_exists(workspace->location))
        return open_if_ours(workspace, nearby, error);
    char real[PATH_MAX];
    if (realpath(nearby, real) && strcmp(real, workspace->location) != 0) {
        if (open_if_ours(workspace, real, error))
            return true;
        if (error->kind == ERROR_MEMORY)
            return false;
    }
    if (!file_exists(workspace->location))
        return FAIL(
            error,
            "%s: the repository is not there; if it has moved, run pleach checkout NEW-PLACE %s",
            workspace->location, workspace->root.data);
    return open_if_ours(workspace, workspace->location, error);
}

static bool check_history(Workspace *workspace, Error *error)
{
    uint64_t token = 0;
    return repository_token(&workspace->repository, workspace->version, &token, error) &&
           (token == workspace->version_token ||
            FAIL(error,
                 "%s: the repository no longer has this workspace's version %zu, as if it were "
                 "restored from a backup; check out again and copy your files over",
                 workspace->location, workspace->version));
}

/* It lasts as long as a workspace_path. */
static const char *mirror_path(Workspace *workspace)
{
    return path_join(&workspace->scratch, workspace->state.data, "mirror");
}

static bool exchange(Workspace *workspace, const Commit *commit, Slice petitions, Error *error)
{
    const Remote remote = {workspace->location, mirror_path(workspace), workspace->ssh_terminal};
    return remote_exchange(&remote, commit, petitions, error);
}

bool workspace_fetch(Workspace *workspace, Error *error)
{
    Error locking;
    if (workspace->nearby)
        return workspace_connect(workspace, error);
    repository_close(&workspace->repository);
    workspace_unlock(workspace);
    const bool ok = exchange(workspace, NULL, slice_of(""), error);
    if (workspace_relock(workspace, &locking))
        return ok && workspace_connect(workspace, error);
    *error = locking;
    return false;
}

bool workspace_send(Workspace *workspace, const Commit *commit, Error *error)
{
    Repository *repository = &workspace->repository;
    uint64_t token = 0;
    size_t head = 0;
    if (workspace->nearby)
        return repository_begin(repository, error) &&
               repository_end(repository,
                              repository_append(repository, commit, CHECK_DELTAS, error), error);
    return exchange(workspace, commit, slice_of(""), error) &&
           repository_token(repository, commit->number, &token, error) &&
           repository_head(repository, &head, error) &&
           (token == commit->token || repository_refuse_behind(head, error));
}

bool workspace_connect(Workspace *workspace, Error *error)
{
    if (repository_is_open(&workspace->repository))
        return true;
    if ((workspace->nearby ? open_local(workspace, error)
                           : open_if_ours(workspace, mirror_path(workspace), error)) &&
        check_history(workspace, error) && workspace_recover_commit(workspace, error))
        return true;
    repository_close(&workspace->repository);
    return false;
}

bool workspace_try_connect(Workspace *workspace, bool *is_connected, Error *error)
{
    Error unreachable;
    *is_connected = workspace_connect(workspace, &unreachable);
    return allocated(*is_connected || unreachable.kind != ERROR_MEMORY, error);
}

bool workspace_petition(Workspace *workspace, const Buffer *petitions, Error *error)
{
    return buffer_ok(petitions, error) &&
           (workspace->nearby ? ledger_grant(&workspace->repository, buffer_slice(petitions), error)
                              : exchange(workspace, NULL, buffer_slice(petitions), error));
}

bool workspace_version_named(Workspace *workspace, Slice name, size_t *version, Error *error)
{
    return (tag_is_version_number(name) || workspace_connect(workspace, error)) &&
           tags_version_named(&workspace->repository, name, version, error);
}

bool workspace_check_version(Workspace *workspace, size_t version, Error *error)
{
    size_t head = 0;
    return workspace_connect(workspace, error) &&
           repository_head(&workspace->repository, &head, error) &&
           (version <= head ||
            FAIL(error, "there is no version %zu; the newest is %zu", version, head));
}

bool workspace_set_location(Workspace *workspace, const char *location, Error *error)
{
    char real[PATH_MAX];
    if (ssh_is_address(location)) {
        workspace->location = location;
        workspace->nearby = NULL;
        return workspace_keep(workspace, &workspace->location, error);
    }
    if (!realpath(location, real))
        return FAIL_SYSTEM(error, location, "open the repository");
    buffer_clear(&workspace->scratch);
    path_add_relative(workspace->root.data, real, &workspace->scratch);
    workspace->location = real;
    workspace->nearby = buffer_string(&workspace->scratch);
    return workspace_keep(workspace, &workspace->location, error) &&
           buffer_ok(&workspace->scratch, error) &&
           workspace_keep(workspace, &workspace->nearby, error);
}

bool workspace_is_repository(Workspace *workspace, const char *path)
{
    const char *inside = path_below(path, workspace->root.data);
    const size_t size = workspace->nearby ? strlen(workspace->nearby) : 0;
    return inside && size && strncmp(inside, workspace->nearby, size) == 0 &&
           (!inside[size] || strcmp(inside + size, "-journal") == 0);
}
