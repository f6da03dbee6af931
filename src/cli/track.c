#include "src/cli/track.h"

#include "src/cli/here.h"
#include "src/cli/print.h"
#include "src/host/workspaces.h"
#include "src/remote/ssh.h"
#include "src/system/access.h"
#include "src/system/progress.h"
#include "src/workspace/checkout.h"
#include "src/workspace/claiming.h"
#include "src/workspace/committing.h"
#include "src/workspace/connect.h"
#include "src/workspace/pinning.h"
#include "src/workspace/reverting.h"

bool cli_init(const Arguments *arguments, Error *error)
{
    const char *path = arguments->operands[0];
    if (strstr(path, "://"))
        return FAIL(error, "%s: make the repository on that machine, with pleach init PATH", path);
    if (!repository_create(path, 0, error))
        return false;
    if (access_is_sticky_for_group(path))
        print_notice("%s: its folder has the sticky bit, so nobody can clean up after another's "
                     "crash; chmod -t it",
                     path);
    print_line("Made the repository %s. Next: pleach checkout %s FOLDER", path, path);
    return true;
}

bool cli_checkout(const Arguments *arguments, Error *error)
{
    Workspace workspace = {.lock = -1};
    if (ssh_is_address(arguments->operands[0]))
        progress_stop(); /* ssh may prompt */
    const bool ok = workspace_checkout(&workspace, arguments->operands[0], arguments->operands[1],
                                       arguments->values[OPTION_REVISION], error);
    if (ok)
        print_line("%s is at version %zu (%zu file%s)", arguments->operands[1], workspace.version,
                   workspace.files.count, plural(workspace.files.count));
    workspace_close(&workspace);
    return ok;
}

/* Prints what a command did, if it did, and frees the list. */
static bool tell_done(bool ok, const char *verb, Strings *done)
{
    EACH (path, done)
        if (ok)
            print_line("%-8s %s", verb, *path);
    strings_free(done);
    return ok;
}

static bool add(Here *here, Error *error)
{
    Strings done = {0};
    return tell_done(workspace_add(&here->workspace, &here->paths, &done, error), "added", &done);
}

bool cli_add(const Arguments *arguments, Error *error)
{
    return here_work(arguments, SIZE_MAX, add, error);
}

static bool remove_paths(Here *here, Error *error)
{
    Strings done = {0};
    const Removal removal =
        has_option(here->arguments, OPTION_FORCE) ? SET_CHANGES_ASIDE : KEEP_CHANGES;
    return tell_done(
        workspace_remove(&here->workspace, &here->paths,
                         has_option(here->arguments, OPTION_KEEP) ? KEEP_FILE : removal, &done,
                         error),
        "removed", &done);
}

bool cli_rm(const Arguments *arguments, Error *error)
{
    return here_work_shelving(arguments, SIZE_MAX, remove_paths, error);
}

static bool move(Here *here, Error *error)
{
    Strings done = {0};
    return tell_done(workspace_move(&here->workspace, here->paths.items[0], here->paths.items[1],
                                    slice_ends_with(slice_of(here->arguments->operands[1]), "/")
                                        ? TO_FOLDER
                                        : TO_NAME_OR_FOLDER,
                                    &done, error),
                     "moved to", &done);
}

bool cli_mv(const Arguments *arguments, Error *error)
{
    return here_work(arguments, SIZE_MAX, move, error);
}

static bool revert(Here *here, Error *error)
{
    Strings done = {0};
    size_t version = 0;
    return here_chosen_version(here, NO_OFFSET, &version, error) &&
           tell_done(
               version == NO_OFFSET
                   ? workspace_revert(&here->workspace, &here->paths, &done, error)
                   : workspace_revert_to(&here->workspace, version, &here->paths, &done, error),
               "reverted", &done);
}

bool cli_revert(const Arguments *arguments, Error *error)
{
    return here_work_shelving(arguments, SIZE_MAX, revert, error);
}

static bool pin(Here *here, Error *error)
{
    static const char *const verbs[PIN_KIND_COUNT][2] = {{"locked", "unlocked"},
                                                         {"marked", "unmarked"}};
    const char *name = here->arguments->command->name;
    const PinRequest request = {strstr(name, "lock") ? PIN_LOCK : PIN_MARK,
                                name[0] == 'u' ? PIN_CLEAR : PIN_SET, here->arguments->operands[1],
                                0};
    const Tracked *tracked = workspace_require(&here->workspace, here->paths.items[0], error);
    Strings done = {0};
    return tell_done(tracked &&
                         workspace_pin(&here->workspace, tracked, NULL, &request, &done, error),
                     verbs[request.kind][request.action], &done);
}

bool cli_pin(const Arguments *arguments, Error *error)
{
    return here_work(arguments, 1, pin, error);
}

static bool claim(Here *here, Error *error)
{
    const Arguments *arguments = here->arguments;
    const bool ends = arguments->command->name[0] == 'u';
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
    return tell_done(ok, ends ? "unclaimed" : "claimed", &done);
}

bool cli_claim(const Arguments *arguments, Error *error)
{
    return here_work(arguments, 1, claim, error);
}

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
        print_line("%s", buffer_string(&summary));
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
    return here_work(arguments, SIZE_MAX, commit, error);
}
