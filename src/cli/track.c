#include "src/cli/track.h"

#include "src/cli/here.h"
#include "src/cli/outcome.h"

static bool add(Here *here, Error *error)
{
    Strings done = {0};
    const bool ok = workspace_add(&here->workspace, &here->paths, &done, error);
    return outcome_tell_done(ok, "added", &done);
}

bool cli_add(const Arguments *arguments, Error *error)
{
    return here_run(arguments, (HereTask){.work = add, .path_count = ALL_OPERANDS}, error);
}

static bool remove_paths(Here *here, Error *error)
{
    Strings done = {0};
    Removal removal = has_option(here->arguments, OPTION_FORCE) ? SET_CHANGES_ASIDE : KEEP_CHANGES;
    if (has_option(here->arguments, OPTION_KEEP))
        removal = KEEP_FILE;
    const bool ok = workspace_remove(&here->workspace, &here->paths, removal, &done, error);
    return outcome_tell_done(ok, "removed", &done);
}

bool cli_rm(const Arguments *arguments, Error *error)
{
    return here_run(
        arguments,
        (HereTask){.work = remove_paths, .path_count = ALL_OPERANDS, .may_set_aside = true}, error);
}

static bool move(Here *here, Error *error)
{
    Strings done = {0};
    const bool names_folder = slice_ends_with(slice_of(here->arguments->operands[1]), "/");
    const bool ok = workspace_move(&here->workspace, here->paths.items[0], here->paths.items[1],
                                   names_folder ? TO_FOLDER : TO_NAME_OR_FOLDER, &done, error);
    return outcome_tell_done(ok, "moved to", &done);
}

bool cli_mv(const Arguments *arguments, Error *error)
{
    return here_run(arguments, (HereTask){.work = move, .path_count = ALL_OPERANDS}, error);
}
