#include "src/cli/git_setup.h"

#include "src/cli/print.h"
#include "src/git/conflicts.h"
#include "src/git/setup.h"

bool cli_git_setup(const Arguments *arguments, Error *error)
{
    const GitScope scope = has_option(arguments, OPTION_GLOBAL) ? GIT_GLOBAL : GIT_THIS_REPOSITORY;
    Buffer attributes = {0};
    Strings remarks = {0};
    const bool shows_diffs = has_option(arguments, OPTION_DIFF_DRIVER);
    const bool ok = git_install(scope, &attributes, &remarks, error) &&
                    (!shows_diffs || git_install_diff_driver(scope, attributes.data, error));
    if (ok) {
        print_line("git now merges XML with pleach in %s",
                   scope == GIT_GLOBAL ? "all your repositories" : "this repository");
        print_line("The file types are listed in %s; pleach resolve opens conflicts",
                   attributes.data);
        print_line(
            shows_diffs
                ? "git diff now shows them as pleach compare does; for a patch, add --no-ext-diff"
                : "git difftool -t pleach shows changes; with --diff-driver, git diff does too");
    }
    EACH (remark, &remarks)
        print_notice("%s", *remark);
    strings_free(&remarks);
    buffer_free(&attributes);
    return ok;
}

bool cli_check_git_setup(bool *was_unsound, Error *error)
{
    GitConfigState state = GIT_CONFIG_SOUND;
    const bool ok = !git_is_near(".") || git_config_mend(&state, error);
    *was_unsound = state != GIT_CONFIG_SOUND;
    if (*was_unsound)
        print_notice(
            "pleach: git's setting merge.pleach.recursive = binary can undo work in a merge "
            "with several common ancestors; %s",
            state == GIT_CONFIG_MENDED ? "it is now replaced, as pleach git-setup would"
                                       : "remove it, and run pleach git-setup");
    return ok;
}

void cli_mend_git_setup(void)
{
    print_allocated(cli_check_git_setup(&(bool){false}, &(Error){0}));
}
