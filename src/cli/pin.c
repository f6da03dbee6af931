#include "src/cli/pin.h"

#include "src/cli/here.h"
#include "src/cli/outcome.h"
#include "src/workspace/pinning.h"

typedef struct {
    PinRequest request; /* without its XPath */
    const char *verb;
} Pinning;

static bool pin(Here *here, Error *error)
{
    const Pinning *pinning = here->context;
    const Tracked *tracked = workspace_require(&here->workspace, here->paths.items[0], error);
    PinRequest request = pinning->request;
    Strings done = {0};
    request.xpath = here->arguments->operands[1];
    const bool ok =
        tracked && workspace_pin(&here->workspace, tracked, NULL, &request, &done, error);
    return outcome_tell_done(ok, pinning->verb, &done);
}

static bool run(const Arguments *arguments, Pinning pinning, Error *error)
{
    return here_run(arguments, (HereTask){.work = pin, .context = &pinning, .path_count = 1},
                    error);
}

bool cli_lock(const Arguments *arguments, Error *error)
{
    return run(arguments, (Pinning){{.kind = PIN_LOCK, .action = PIN_SET}, "locked"}, error);
}

bool cli_unlock(const Arguments *arguments, Error *error)
{
    return run(arguments, (Pinning){{.kind = PIN_LOCK, .action = PIN_CLEAR}, "unlocked"}, error);
}

bool cli_mark(const Arguments *arguments, Error *error)
{
    return run(arguments, (Pinning){{.kind = PIN_MARK, .action = PIN_SET}, "marked"}, error);
}

bool cli_unmark(const Arguments *arguments, Error *error)
{
    return run(arguments, (Pinning){{.kind = PIN_MARK, .action = PIN_CLEAR}, "unmarked"}, error);
}
