/* The state is made under another name, with every file staged in it, and then renamed to .pleach.
 * A crash before that leaves no workspace, and the next checkout starts over. After it, opening the
 * workspace puts the files in place, as after any interrupted step. */
#include "src/workspace/checkout.h"

#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/workspace/connect.h"
#include "src/workspace/undo_log.h"
#include "src/workspace/update_apply.h"
#include "src/workspace/update_plan.h"

#include <stdio.h>
#include <unistd.h>

#define UNFINISHED_STATE STATE_FOLDER "-checkout"

static bool prepare(Workspace *workspace, const char *location, const char *version, Error *error)
{
    Update update = {0};
    UpdateRequest request = {.author = "", .version = NO_OFFSET};
    bool ok = workspace_set_location(workspace, location, error) &&
              (workspace->nearby || workspace_fetch(workspace, error)) &&
              (!version ||
               workspace_version_named(workspace, slice_of(version), &request.version, error)) &&
              update_plan(&update, workspace, &request, error);
    workspace->identity = workspace->repository.identity;
    /* A checkout is no update that could be undone. */
    ok = ok && update_stage(&update, error) && workspace_begin(workspace, error) &&
         workspace_end(workspace, undo_log_forget(workspace, error), error);
    update_free(&update);
    return ok;
}

static bool check_out_anew(const char *location, const char *root, const char *version,
                           Error *error)
{
    Workspace workspace;
    Buffer unfinished = {0}, state = {0};
    Error ignored;
    path_join(&unfinished, root, UNFINISHED_STATE);
    path_join(&state, root, STATE_FOLDER);
    bool ok = workspace_create(&workspace, root, UNFINISHED_STATE, error) &&
              prepare(&workspace, location, version, error);
    workspace_close(&workspace);
    ok = ok && buffer_ok(&unfinished, error) && buffer_ok(&state, error) &&
         (rename(unfinished.data, state.data) == 0 || FAIL_SYSTEM(error, state.data, "create"));
    if (!ok && !unfinished.failed)
        (void)folder_remove(unfinished.data, &ignored);
    buffer_free(&unfinished);
    buffer_free(&state);
    return ok && folder_sync(root, error);
}

static bool relocate(Workspace *workspace, const char *location, Error *error)
{
    const char *earlier = workspace->location;
    repository_close(&workspace->repository);
    if (!workspace_set_location(workspace, location, error) || !workspace_fetch(workspace, error))
        return false;
    if (strcmp(earlier, workspace->location) == 0)
        return workspace->was_interrupted ||
               FAIL(error, "%s: this is a workspace already; pleach update brings it up to date",
                    workspace->root.data);
    return workspace_begin(workspace, error) && workspace_end(workspace, true, error);
}

bool workspace_checkout(Workspace *workspace, const char *location, const char *folder,
                        const char *version, Error *error)
{
    Buffer inside = {0}, root = {0};
    const bool existed = file_exists(folder);
    const bool is_workspace = file_exists(path_join(&inside, folder, STATE_FOLDER));
    *workspace = (Workspace){.lock = -1};
    bool ok = buffer_ok(&inside, error) && (*folder || FAIL(error, "the folder's name is empty"));
    if (ok && !is_workspace) {
        path_join(&inside, folder, ".");
        ok = buffer_ok(&inside, error) && folder_make(folder, error) &&
             path_absolute(inside.data, &root, error) &&
             check_out_anew(location, root.data, version, error);
    }
    if (!ok && !existed)
        (void)rmdir(folder);
    ok = ok && workspace_open(workspace, folder, error) &&
         (!is_workspace || relocate(workspace, location, error));
    buffer_free(&inside);
    buffer_free(&root);
    return ok;
}
