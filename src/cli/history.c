#include "src/cli/history.h"

#include "src/cli/here.h"
#include "src/cli/listing.h"
#include "src/cli/print.h"
#include "src/remote/ssh.h"
#include "src/store/ledger.h"
#include "src/store/verify.h"
#include "src/workspace/connect.h"

/* A path names the file that had it then, or else the one that has it now. */
static bool show(Here *here, Error *error)
{
    Workspace *workspace = &here->workspace;
    const char *path = here->paths.items[0];
    const Tracked *tracked = workspace_tracked(workspace, path);
    Commit listing = {0};
    Buffer content = {0};
    size_t version = 0, file = 0;
    bool ok = here_chosen_version(here, workspace->version, &version, error) &&
              workspace_check_version(workspace, version, error);
    workspace_unlock(workspace);
    ok = ok && repository_files(&workspace->repository, version, &listing, error);
    EACH (listed, &listing.changes)
        if (strcmp(listed->path, path) == 0 ||
            (!file && tracked && tracked->base_path && listed->file == tracked->file))
            file = listed->file;
    ok = ok && (file || FAIL(error, "%s: version %zu has no such file", path, version)) &&
         repository_content(&workspace->repository, file, version, &content, error);
    if (ok)
        print_raw(buffer_slice(&content));
    commit_free(&listing);
    buffer_free(&content);
    return ok;
}

bool cli_show(const Arguments *arguments, Error *error)
{
    print_hold();
    return here_work(arguments, 1, show, error);
}

static void tell_tags(const Tags *tags, Json *json)
{
    JsonListing listing = {json, false};
    listing_begin(&listing, "tags");
    EACH (tag, &tags->all) {
        if (!json) {
            print_line("%-20s version %zu", tag->name, tag->version);
            continue;
        }
        json_begin_object(json, NULL);
        json_string(json, "name", tag->name);
        json_number(json, "version", tag->version);
        json_end_object(json);
    }
    listing_end(&listing);
}

static bool change_tag(Here *here, Tags *made, Error *error)
{
    const Arguments *arguments = here->arguments;
    const bool deletes = has_option(arguments, OPTION_DELETE);
    Tag tag = {arguments->operands[0], 0};
    Buffer petitions = {0};
    bool ok = here_chosen_version(here, here->workspace.version, &tag.version, error);
    if (deletes)
        ledger_ask_untag(&petitions, tag.name);
    else
        ledger_ask_tag(&petitions, tag, has_option(arguments, OPTION_FORCE));
    ok = ok && workspace_petition(&here->workspace, &petitions, error) &&
         (deletes || allocated(ARRAY_PUSH(&made->all, tag), error));
    if (ok && deletes && !here->json)
        print_line("Deleted the tag %s", tag.name);
    buffer_free(&petitions);
    return ok;
}

static bool tag_here(Here *here, Error *error)
{
    Tags tags = {0};
    const bool ok = workspace_connect(&here->workspace, error) &&
                    (here->arguments->count ? change_tag(here, &tags, error)
                                            : tags_read(&here->workspace.repository, &tags, error));
    workspace_unlock(&here->workspace);
    if (ok)
        tell_tags(&tags, here->json);
    tags_free(&tags);
    return ok;
}

bool cli_tag(const Arguments *arguments, Error *error)
{
    if (!arguments->count &&
        (has_option(arguments, OPTION_REVISION) || has_option(arguments, OPTION_DELETE)))
        return FAIL(error, "pleach tag: give the tag's NAME; without options it lists them");
    return here_work(arguments, 0, tag_here, error);
}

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

bool cli_verify(const Arguments *arguments, Error *error)
{
    Repository repository = {0};
    Json json = {0};
    if (arguments->count && ssh_is_address(arguments->operands[0]))
        return FAIL(error, "%s: run pleach verify on that machine, or in a workspace of it",
                    arguments->operands[0]);
    const bool ok =
        !arguments->count
            ? here_work(arguments, 0, verify_here, error)
            : repository_open(&repository, arguments->operands[0], error) &&
                  verify_repository(&repository, has_option(arguments, OPTION_JSON) ? &json : NULL,
                                    error);
    repository_close(&repository);
    /* Finding damage is what this command is for: a failed check, not an error. */
    if (!ok && error->kind == ERROR_DAMAGED)
        error->kind = ERROR_REFUSED;
    return ok;
}
