#include "src/host/workspaces.h"

#include "src/peer/summary.h"
#include "src/peer/sync.h"
#include "src/store/commit.h"
#include "src/system/folders.h"
#include "src/workspace/committing.h"
#include "src/workspace/connect.h"
#include "src/workspace/pinning.h"
#include "src/workspace/tracking.h"
#include "src/workspace/workspace.h"

bool host_open_workspace_of(Workspace *workspace, const char *given, const char **path,
                            Error *error)
{
    return workspace_open(workspace, given, error) &&
           workspace_relative(workspace, given, path, error);
}

bool host_add_path_from_here(Workspace *workspace, const char *path, Buffer *out, Error *error)
{
    Buffer here = {0};
    const bool ok = path_absolute(".", &here, error);
    if (ok)
        path_add_relative(here.data, workspace_path(workspace, path), out);
    buffer_free(&here);
    return ok && buffer_ok(&workspace->scratch, error) && buffer_ok(out, error);
}

static bool toggle_pin(void *context, const Edited *file, PinKind kind, size_t offset, Error *error)
{
    Workspace workspace;
    Edited edited = *file;
    Strings done = {0};
    const Tracked *tracked = NULL;
    (void)context;
    const bool ok = host_open_workspace_of(&workspace, file->path, &edited.path, error) &&
                    (tracked = workspace_require(&workspace, edited.path, error)) &&
                    workspace_pin(&workspace, tracked, &edited,
                                  &(PinRequest){kind, PIN_TOGGLE, NULL, offset}, &done, error);
    strings_free(&done);
    workspace_close(&workspace);
    return ok;
}

static bool add(void *context, const char *given, Error *error)
{
    Workspace workspace;
    Strings done = {0};
    const char *path = NULL;
    (void)context;
    const bool ok = host_open_workspace_of(&workspace, given, &path, error) &&
                    workspace_add(&workspace, &(Paths){&path, 1, 1}, &done, error);
    strings_free(&done);
    workspace_close(&workspace);
    return ok;
}

static bool is_remote(void *context, const char *given)
{
    Workspace workspace;
    Error ignored;
    (void)context;
    const bool found = workspace_open(&workspace, given, &ignored) && !workspace.nearby;
    workspace_close(&workspace);
    return found;
}

static bool open_for_ssh(Workspace *workspace, const char *given, Prompts prompts, Error *error)
{
    const bool ok = workspace_open(workspace, given, error);
    workspace->ssh_terminal = prompts == PROMPTS_ALLOWED ? TERMINAL_SHARED : TERMINAL_WITHHELD;
    return ok;
}

static bool sync_with_peers(void *context, const char *given, Buffer *summary, bool *has_conflicts,
                            Error *error)
{
    const Hosting *hosting = context;
    PeerOutcome outcome;
    const bool ok = peer_run(&(PeerRequest){PEER_SYNC, given, NULL, hosting->config.author, 0},
                             &outcome, error);
    if (ok)
        peer_describe_briefly(&outcome, given, summary);
    *has_conflicts = outcome.asides.all.count || outcome.has_crossed_gap;
    peer_outcome_free(&outcome);
    return ok && buffer_ok(summary, error);
}

static bool fetch(void *context, const char *given, Prompts prompts, Error *error)
{
    Workspace workspace;
    (void)context;
    const bool ok =
        open_for_ssh(&workspace, given, prompts, error) && workspace_fetch(&workspace, error);
    workspace_close(&workspace);
    return ok;
}

void host_summarise_commit(const Commit *commit, Buffer *line)
{
    if (commit->changes.count)
        buffer_printf(line, "Committed version %zu (%zu file%s)", commit->number,
                      commit->changes.count, commit->changes.count == 1 ? "" : "s");
    else
        buffer_add_string(line, "Nothing to commit");
}

static bool commit(void *context, const char *given, const char *message, Prompts prompts,
                   Buffer *summary, Error *error)
{
    const Hosting *hosting = context;
    Workspace workspace;
    Commit made = {0};
    const bool ok =
        open_for_ssh(&workspace, given, prompts, error) &&
        workspace_commit(&workspace,
                         &(CommitRequest){.author = hosting->config.author, .message = message},
                         &made, error);
    if (ok)
        host_summarise_commit(&made, summary);
    commit_free(&made);
    workspace_close(&workspace);
    return ok;
}

void host_install_workspaces(Host *host)
{
    host->toggle_pin = toggle_pin;
    host->add = add;
    host->is_remote = is_remote;
    host->fetch = fetch;
    host->commit = commit;
    host->sync = sync_with_peers;
}
