#include "src/cli/claim.h"

#include "src/cli/here.h"
#include "src/cli/outcome.h"
#include "src/settings/config.h"
#include "src/workspace/claiming.h"
#include "src/workspace/connect.h"

/* The context says whether the claim is to end. */
static bool claim(Here *here, Error *error)
{
    const Arguments *arguments = here->arguments;
    const bool ends = *(const bool *)here->context;
    Config config;
    Strings done = {0};
    bool ok = config_load(&config, error) && workspace_connect(&here->workspace, error);
    const ClaimRequest request = {
        here->paths.items[0], arguments->operands[1], config.author,
        has_option(arguments, OPTION_MESSAGE) ? arguments->values[OPTION_MESSAGE] : "",
        has_option(arguments, OPTION_FORCE)};
    ok = ok &&
         (ends ? workspace_unclaim : workspace_claim)(&here->workspace, &request, &done, error);
    config_free(&config);
    return outcome_tell_done(ok, ends ? "unclaimed" : "claimed", &done);
}

static bool run(const Arguments *arguments, bool ends, Error *error)
{
    return here_run(
        arguments,
        (HereTask){.work = claim, .context = &ends, .path_count = 1, .fetching = FETCH_OR_FAIL},
        error);
}

bool cli_claim(const Arguments *arguments, Error *error)
{
    return run(arguments, false, error);
}

bool cli_unclaim(const Arguments *arguments, Error *error)
{
    return run(arguments, true, error);
}
