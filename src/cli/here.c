#include "src/cli/here.h"

#include "src/cli/outcome.h"
#include "src/cli/print.h"
#include "src/store/claims.h"
#include "src/system/progress.h"
#include "src/workspace/connect.h"

/* Commands that only read go on with the versions at hand when the other machine is out of reach.
 */
static bool fetch_if_far(Here *here, Error *error)
{
    const Arguments *arguments = here->arguments;
    const Slice name = slice_of(arguments->command->name);
    const bool is_tag = slice_is(name, "tag");
    const bool reads =
        is_tag ? !arguments->count
               : slice_among(name, "log show blame") || has_option(arguments, OPTION_REVISION);
    if (here->workspace.nearby)
        return true;
    progress_stop(); /* ssh may prompt */
    if ((!reads && !slice_among(name, "update verify tag claim unclaim")) ||
        has_option(arguments, OPTION_UNDO) || workspace_fetch(&here->workspace, error))
        return true;
    if (!reads || error->kind != ERROR_FAILED)
        return false;
    print_notice("%s; going on with the versions fetched earlier", error->message);
    return true;
}

static void tell_notices(Workspace *workspace)
{
    EACH (notice, &workspace->notices)
        print_notice("%s", *notice);
    strings_free(&workspace->notices);
}

typedef enum { SHELVING_UNTOLD, SHELVING_TOLD } Shelving;

static bool open_and_work(const Arguments *arguments, size_t path_count, Shelving shelving,
                          bool (*work)(Here *here, Error *error), Error *error)
{
    size_t last_shelved = 0;
    Here here = {.arguments = arguments, .workspace.lock = -1};
    Buffer root = {0};
    path_count = min_size(path_count, arguments->count);
    here.json = has_option(arguments, OPTION_JSON) ? &here.writer : NULL;
    bool ok = (!path_count || workspace_find(arguments->operands[0], &root, error)) &&
              workspace_open(&here.workspace, root.size ? root.data : ".", error);
    tell_notices(&here.workspace);
    for (size_t i = 0; ok && i < path_count; i++)
        ok = allocated(ARRAY_PUSH(&here.paths, NULL), error) &&
             workspace_relative(&here.workspace, arguments->operands[i], &here.paths.items[i],
                                error);
    ok = ok && fetch_if_far(&here, error) &&
         (shelving == SHELVING_UNTOLD || shelf_last_id(&here.workspace, &last_shelved, error)) &&
         work(&here, error);
    if (ok && shelving == SHELVING_TOLD)
        outcome_tell_newly_shelved(&here.workspace, last_shelved);
    tell_notices(&here.workspace);
    ARRAY_FREE(&here.paths);
    workspace_close(&here.workspace);
    buffer_free(&root);
    return ok;
}

bool here_work(const Arguments *arguments, size_t path_count,
               bool (*work)(Here *here, Error *error), Error *error)
{
    return open_and_work(arguments, path_count, SHELVING_UNTOLD, work, error);
}

bool here_work_shelving(const Arguments *arguments, size_t path_count,
                        bool (*work)(Here *here, Error *error), Error *error)
{
    return open_and_work(arguments, path_count, SHELVING_TOLD, work, error);
}

bool here_chosen_version(Here *here, size_t fallback, size_t *version, Error *error)
{
    const char *name = here->arguments->values[OPTION_REVISION];
    *version = fallback;
    return !name || workspace_version_named(&here->workspace, slice_of(name), version, error);
}

bool here_chosen_range(Here *here, Span *versions, bool *is_single, Error *error)
{
    const char *given = here->arguments->values[OPTION_REVISION];
    const Slice range = slice_of(given ? given : "");
    const size_t colon = slice_find_byte(range, 0, ':');
    *is_single = given && colon == range.size;
    return ((!colon && !*is_single) ||
            workspace_version_named(&here->workspace, slice_cut(range, 0, colon), &versions->start,
                                    error)) &&
           (colon + 1 >= range.size ||
            workspace_version_named(&here->workspace, slice_from(range, colon + 1), &versions->end,
                                    error));
}

void here_tell_broken_claims(Here *here, const char *author)
{
    Claims claims = {0};
    Error ignored;
    (void)claims_read(&here->workspace.repository, 0, &claims, &ignored);
    EACH (claim, &claims.all)
        if (claim_is_broken(claim) && strcmp(claim->owner, author) == 0)
            print_notice("%s: %s broke your claim on %s; claim or unclaim it to stop this notice",
                         claim->path, claim->breaker, claim->node);
    claims_free(&claims);
}

bool here_load_file(Here *here, const Tracked **tracked, Working *working, Error *error)
{
    *working = (Working){0};
    return workspace_connect(&here->workspace, error) &&
           (*tracked = workspace_require(&here->workspace, here->paths.items[0], error)) &&
           working_load(&here->workspace, *tracked, NULL, NULL, working, error) &&
           working_check(working, error);
}
