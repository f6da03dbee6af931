#include "src/cli/revert.h"

#include "src/cli/here.h"
#include "src/cli/outcome.h"
#include "src/workspace/reverting.h"

static bool revert(Here *here, Error *error)
{
    Strings done = {0};
    size_t version = 0;
    const bool ok =
        here_chosen_version(here, NO_OFFSET, &version, error) &&
        (version == NO_OFFSET
             ? workspace_revert(&here->workspace, &here->paths, &done, error)
             : workspace_revert_to(&here->workspace, version, &here->paths, &done, error));
    return outcome_tell_done(ok, "reverted", &done);
}

bool cli_revert(const Arguments *arguments, Error *error)
{
    return here_run(arguments,
                    (HereTask){.work = revert, .path_count = ALL_OPERANDS, .may_set_aside = true},
                    error);
}
