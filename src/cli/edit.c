#include "src/cli/edit.h"

#include "src/cli/git_setup.h"
#include "src/host/hosting.h"
#include "src/host/workspaces.h"
#include "src/peer/site.h"
#include "src/system/files.h"

#include <limits.h>

typedef ARRAY(FileToEdit) FilesToEdit;

static bool parse_position(Slice text, Position *position, Error *error)
{
    const size_t colon = slice_find_byte(text, 0, ':');
    *position = (Position){0, 1};
    return arguments_parse_number(slice_cut(text, 0, colon), "the line after +", &position->line,
                                  error) &&
           (colon == text.size || arguments_parse_number(slice_from(text, colon + 1), "the column",
                                                         &position->column, error));
}

/* +LINE belongs to the file after it, or at the end to the one before. */
static bool list_files(const Arguments *arguments, FilesToEdit *files, Error *error)
{
    Position position = {0, 0};
    for (size_t i = 0; i < arguments->count; i++) {
        const char *word = arguments->operands[i];
        const bool is_position = word[0] == '+' && is_digit(word[1]);
        if (is_position ? !parse_position(slice_of(word + 1), &position, error)
                        : !allocated(ARRAY_PUSH(files, (FileToEdit){word, position}), error))
            return false;
        if (!is_position)
            position = (Position){0, 0};
    }
    if (files->count && position.line)
        ARRAY_LAST(files).position = position;
    return files->count || FAIL(error, "pleach edit: name a file to edit");
}

/* A link to a versioned file is edited under that file's name, or nothing would be recorded. */
static bool follow_link(FileToEdit *file, Strings *names, Error *error)
{
    char real[PATH_MAX];
    Workspace workspace;
    Buffer name = {0};
    const char *path = NULL;
    Error elsewhere = {0};
    if (!file_is_link(file->path) || !realpath(file->path, real))
        return true;
    const bool is_versioned = host_open_workspace_of(&workspace, real, &path, &elsewhere) &&
                              workspace_tracked(&workspace, path);
    const bool ok = allocated(elsewhere.kind != ERROR_MEMORY, error) &&
                    (!is_versioned || (host_add_path_from_here(&workspace, path, &name, error) &&
                                       allocated(strings_add(names, buffer_slice(&name)), error)));
    if (ok && is_versioned)
        file->path = ARRAY_LAST(names);
    workspace_close(&workspace);
    buffer_free(&name);
    return ok;
}

bool cli_edit(const Arguments *arguments, Error *error)
{
    Hosting hosting;
    FilesToEdit files = {0};
    Strings names = {0};
    bool ok =
        hosting_open(&hosting, error) && list_files(arguments, &files, error) &&
        (hosting_has_terminal() ||
         FAIL(error, "pleach: editing %s needs a terminal; pleach help lists the other commands",
              files.items[0].path));
    ok = ok &&
         (!has_option(arguments, OPTION_LIVE) || site_is_peer_file(files.items[0].path) ||
          FAIL(error, "%s: --live needs a file that is shared with peers; see pleach peer init",
               files.items[0].path));
    EACH (file, &files)
        ok = ok && follow_link(file, &names, error);
    hosting.config.preferences.never_indents |= has_option(arguments, OPTION_NO_INDENT);
    const Session session = {&hosting.host, &hosting.config.preferences,        files.items,
                             files.count,   has_option(arguments, OPTION_LIVE), false};
    ok = ok && ui_edit(&session, error);
    ARRAY_FREE(&files);
    strings_free(&names);
    /* git runs no driver for a file that seems changed on one side, so that may never notice. */
    cli_mend_git_setup();
    hosting_close(&hosting);
    return ok;
}
