#include "src/cli/here.h"

#include "src/cli/outcome.h"
#include "src/cli/print.h"
#include "src/store/claims.h"
#include "src/system/progress.h"
#include "src/workspace/connect.h"

static bool fetch_if_far(Here *here, Fetching fetching, Error *error)
{
    if (here->workspace.nearby)
        return true;
    progress_stop(); /* ssh may prompt */
    if (fetching == FETCH_FOR_REVISION && !has_option(here->arguments, OPTION_REVISION))
        return true;
    if (workspace_fetch(&here->workspace, error))
        return true;
    if (fetching == FETCH_OR_FAIL || error->kind != ERROR_FAILED)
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

bool here_run(const Arguments *arguments, HereTask task, Error *error)
{
    size_t last_shelved = 0;
    Here here = {.arguments = arguments, .workspace.lock = -1, .context = task.context};
    Buffer root = {0};
    const size_t path_count = min_size(task.path_count, arguments->count);
    here.json = has_option(arguments, OPTION_JSON) ? &here.writer : NULL;
    bool ok = (!path_count || workspace_find(arguments->operands[0], &root, error)) &&
              workspace_open(&here.workspace, root.size ? root.data : ".", error);
    tell_notices(&here.workspace);
    for (size_t i = 0; ok && i < path_count; i++)
        ok = allocated(ARRAY_PUSH(&here.paths, NULL), error) &&
             workspace_relative(&here.workspace, arguments->operands[i], &here.paths.items[i],
                                error);
    ok = ok && fetch_if_far(&here, task.fetching, error) &&
         (!task.may_set_aside || shelf_last_id(&here.workspace, &last_shelved, error)) &&
         task.work(&here, error);
    if (ok && task.may_set_aside)
        outcome_tell_newly_shelved(&here.workspace, last_shelved);
    tell_notices(&here.workspace);
    ARRAY_FREE(&here.paths);
    workspace_close(&here.workspace);
    buffer_free(&root);
    return ok;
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
    const bool has_start = colon > 0 || *is_single, has_end = colon + 1 < range.size;
    return (!has_start || workspace_version_named(&here->workspace, slice_cut(range, 0, colon),
                                                  &versions->start, error)) &&
           (!has_end || workspace_version_named(&here->workspace, slice_from(range, colon + 1),
                                                &versions->end, error));
}

void here_tell_broken_claims(Here *here, const char *author)
{
    Claims claims = {0};
    Error fault;
    if (!claims_read(&here->workspace.repository, 0, &claims, &fault))
        print_allocated(fault.kind != ERROR_MEMORY);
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
