#include "src/cli/show.h"

#include "src/cli/here.h"
#include "src/cli/print.h"
#include "src/workspace/connect.h"

/* A path names the file that had it then, or else the one that has it now. */
static bool show(Here *here, Error *error)
{
    Workspace *workspace = &here->workspace;
    const char *path = here->paths.items[0];
    const Tracked *tracked = workspace_tracked(workspace, path);
    Commit listing = {0};
    Buffer content = {0};
    size_t version = 0, file = 0;
    bool ok = here_chosen_version(here, workspace->version, &version, error) &&
              workspace_check_version(workspace, version, error);
    workspace_unlock(workspace);
    ok = ok && repository_files(&workspace->repository, version, &listing, error);
    EACH (listed, &listing.changes)
        if (strcmp(listed->path, path) == 0 ||
            (!file && tracked && tracked->base_path && listed->file == tracked->file))
            file = listed->file;
    ok = ok && (file || FAIL(error, "%s: version %zu has no such file", path, version)) &&
         repository_content(&workspace->repository, file, version, &content, error);
    if (ok)
        print_raw(buffer_slice(&content));
    commit_free(&listing);
    buffer_free(&content);
    return ok;
}

bool cli_show(const Arguments *arguments, Error *error)
{
    print_hold();
    return here_run(
        arguments, (HereTask){.work = show, .path_count = 1, .fetching = FETCH_IF_POSSIBLE}, error);
}
