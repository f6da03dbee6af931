#include "src/cli/here.h"

#include "src/cli/outcome.h"
#include "src/cli/print.h"
#include "src/cli/progress.h"

/* Commands that only read go on with the versions at hand when the other machine is out of reach.
 */
static bool fetch_if_far(Here *here, Error *error)
{
    const Arguments *arguments = here->arguments;
    const Slice name = slice_of(arguments->command->name);
    const bool reads =
        slice_among(name, "log show blame") || has_option(arguments, OPTION_REVISION);
    if (here->workspace.nearby)
        return true;
    progress_stop(); /* ssh may prompt */
    if ((!reads && !slice_among(name, "update verify")) || has_option(arguments, OPTION_UNDO) ||
        workspace_fetch(&here->workspace, error))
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
        tell_newly_shelved(&here.workspace, last_shelved);
    tell_notices(&here.workspace);
    ARRAY_FREE(&here.paths);
    workspace_close(&here.workspace);
    buffer_free(&root);
    return ok;
}

bool work_here(const Arguments *arguments, size_t path_count,
               bool (*work)(Here *here, Error *error), Error *error)
{
    return open_and_work(arguments, path_count, SHELVING_UNTOLD, work, error);
}

bool work_here_shelving(const Arguments *arguments, size_t path_count,
                        bool (*work)(Here *here, Error *error), Error *error)
{
    return open_and_work(arguments, path_count, SHELVING_TOLD, work, error);
}

bool chosen_version(const Arguments *arguments, size_t fallback, size_t *version, Error *error)
{
    *version = fallback;
    return !has_option(arguments, OPTION_REVISION) ||
           parse_number(slice_of(arguments->values[OPTION_REVISION]), "the version", version,
                        error);
}

bool here_load_file(Here *here, const Tracked **tracked, Working *working, Error *error)
{
    *working = (Working){0};
    return workspace_connect(&here->workspace, error) &&
           (*tracked = workspace_require(&here->workspace, here->paths.items[0], error)) &&
           working_load(&here->workspace, *tracked, NULL, NULL, working, error) &&
           working_check(working, error);
}
