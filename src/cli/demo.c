#include "src/cli/demo.h"

#include "src/cli/print.h"
#include "src/host/hosting.h"
#include "src/settings/embedded.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"
#include "src/workspace/checkout.h"
#include "src/workspace/committing.h"
#include "src/workspace/tracking.h"

#include <unistd.h>

#define DEMO_MARK ".pleach-demo"
#define DEMO_REPOSITORY "movies.pleach"
#define DEMO_FILE "movies.xml"

/* Where ben's cursor starts: in the movie that the tour has him lock. */
enum { BABEL_LINE = 8, BABEL_COLUMN = 3 };

static bool write_version(Workspace *workspace, const char *name, Error *error)
{
    return file_save(workspace_path(workspace, DEMO_FILE), embedded_file(name), CACHED, error);
}

static bool commit_as_ana(Workspace *workspace, const char *name, const char *message, Error *error)
{
    const char *path = DEMO_FILE;
    Strings added = {0};
    Commit commit = {0};
    const bool ok =
        write_version(workspace, name, error) &&
        workspace_add(workspace, &(Paths){&path, 1, 1}, &added, error) &&
        workspace_commit(workspace, &(CommitRequest){.author = "ana", .message = message}, &commit,
                         error);
    strings_free(&added);
    commit_free(&commit);
    return ok;
}

/* Leaves ben with changes of his own, one version behind ana. */
static bool make_team(Error *error)
{
    Workspace ana = {.lock = -1}, ben = {.lock = -1};
    const bool ok = repository_create(DEMO_REPOSITORY, 0, error) &&
                    workspace_checkout(&ana, DEMO_REPOSITORY, "ana", NULL, error) &&
                    commit_as_ana(&ana, "demo/base.xml", "Start the list", error) &&
                    workspace_checkout(&ben, DEMO_REPOSITORY, "ben", NULL, error) &&
                    write_version(&ben, "demo/ben.xml", error) &&
                    commit_as_ana(&ana, "demo/ana.xml", "Name a director, reword two notes", error);
    workspace_close(&ana);
    workspace_close(&ben);
    return ok;
}

/* Enters the folder, and clears away an earlier demo but nothing else. */
static bool enter_folder(const char *folder, Error *error)
{
    static const char *const parts[] = {"ana", "ben", DEMO_REPOSITORY};
    if (!folder_make(folder, error))
        return false;
    if (chdir(folder) != 0)
        return FAIL_SYSTEM(error, folder, "enter");
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (file_exists(parts[i]) && !file_exists(DEMO_MARK))
            return FAIL(error,
                        "%s: this holds a \"%s\" that is not the demo's; give another folder",
                        folder, parts[i]);
        if (!folder_remove(parts[i], error))
            return false;
    }
    return file_save(DEMO_MARK, slice_of("pleach demo starts this folder afresh each time.\n"),
                     CACHED, error);
}

static bool lead_tour(Error *error)
{
    Hosting hosting;
    const FileToEdit file = {DEMO_FILE, {BABEL_LINE, BABEL_COLUMN}};
    const Session session = {&hosting.host, &hosting.config.preferences, &file, 1, false, true};
    const bool ok = hosting_open(&hosting, error) &&
                    allocated(string_assign(&hosting.config.author, "ben"), error) &&
                    (chdir("ben") == 0 || FAIL_SYSTEM(error, "ben", "enter")) &&
                    ui_edit(&session, error);
    hosting_close(&hosting);
    return ok;
}

bool cli_demo(const Arguments *arguments, Error *error)
{
    Buffer folder = {0};
    if (arguments->count)
        buffer_add_string(&folder, arguments->operands[0]);
    else if (path_for_user(&folder, "XDG_CACHE_HOME", ".cache"))
        buffer_add_string(&folder, "/demo");
    else
        buffer_add_string(&folder, "pleach-demo");
    const bool ok = buffer_ok(&folder, error) &&
                    (folder.size || FAIL(error, "the folder's name is empty")) &&
                    enter_folder(folder.data, error) && make_team(error) &&
                    (!hosting_has_terminal() || lead_tour(error));
    if (ok) {
        print_line("The demo is in %s: the repository " DEMO_REPOSITORY
                   " and the workspaces ana and ben.",
                   folder.data);
        print_line("In either, try pleach status, log, update or " DEMO_FILE
                   ". pleach demo starts it afresh.");
    }
    buffer_free(&folder);
    return ok;
}
