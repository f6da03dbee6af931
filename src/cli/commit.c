#include "src/cli/commit.h"

#include "src/cli/here.h"
#include "src/cli/print.h"
#include "src/host/workspaces.h"
#include "src/settings/config.h"
#include "src/workspace/committing.h"

static bool commit(Here *here, Error *error)
{
    Config config;
    Commit made = {0};
    Buffer summary = {0};
    bool ok = config_load(&config, error);
    const CommitRequest request = {config.author, here->arguments->values[OPTION_MESSAGE],
                                   here->paths, has_option(here->arguments, OPTION_FORCE)};
    ok = ok && workspace_commit(&here->workspace, &request, &made, error);
    if (ok)
        here_tell_broken_claims(here, config.author);
    host_summarise_commit(&made, &summary);
    if (ok && here->json) {
        json_begin_object(here->json, NULL);
        json_number(here->json, "version", here->workspace.version);
        json_number(here->json, "files", made.changes.count);
        json_end_object(here->json);
    } else if (ok) {
        print_buffer(INK_PLAIN, &summary);
        print_end();
    }
    buffer_free(&summary);
    commit_free(&made);
    config_free(&config);
    return ok;
}

bool cli_commit(const Arguments *arguments, Error *error)
{
    if (!has_option(arguments, OPTION_MESSAGE))
        return FAIL(error, "pleach commit: say what the version changes, with -m MESSAGE");
    return here_run(arguments, (HereTask){.work = commit, .path_count = ALL_OPERANDS}, error);
}
