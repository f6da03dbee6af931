#include "src/cli/verify.h"

#include "src/cli/here.h"
#include "src/cli/print.h"
#include "src/remote/ssh.h"
#include "src/store/verify.h"
#include "src/workspace/connect.h"

static bool verify_repository(Repository *repository, Json *json, Error *error)
{
    size_t head = 0, file_versions = 0;
    if (!repository_verify(repository, &file_versions, error) ||
        !repository_head(repository, &head, error))
        return false;
    if (json) {
        json_begin_object(json, NULL);
        json_bool(json, "ok", true);
        json_number(json, "versions", head);
        json_number(json, "file_versions", file_versions);
        json_end_object(json);
    } else {
        print_line("The repository is sound: %zu version%s rebuilt and checked", head,
                   plural(head));
    }
    return true;
}

static bool verify_here(Here *here, Error *error)
{
    Buffer content = {0};
    bool ok = workspace_connect(&here->workspace, error);
    EACH (tracked, &here->workspace.files)
        ok = ok && (!tracked->base_path ||
                    contents_get(&here->workspace.database, tracked->reference, &content, error));
    buffer_free(&content);
    workspace_unlock(&here->workspace);
    return ok && verify_repository(&here->workspace.repository, here->json, error);
}

static bool verify_named(const Arguments *arguments, Error *error)
{
    const char *path = arguments->operands[0];
    Repository repository = {0};
    Json json = {0};
    if (ssh_is_address(path))
        return FAIL(error, "%s: run pleach verify on that machine, or in a workspace of it", path);
    const bool ok =
        repository_open(&repository, path, error) &&
        verify_repository(&repository, has_option(arguments, OPTION_JSON) ? &json : NULL, error);
    repository_close(&repository);
    return ok;
}

bool cli_verify(const Arguments *arguments, Error *error)
{
    const bool ok =
        arguments->count
            ? verify_named(arguments, error)
            : here_run(arguments, (HereTask){.work = verify_here, .fetching = FETCH_OR_FAIL},
                       error);
    /* Finding damage is what this command is for: a failed check, not an error. */
    if (!ok && error->kind == ERROR_DAMAGED)
        error->kind = ERROR_REFUSED;
    return ok;
}
