/* pleach git-setup */
#ifndef PLEACH_CLI_GIT_SETUP_H
#define PLEACH_CLI_GIT_SETUP_H

#include "src/cli/commands.h"

/* Replaces, and tells of, a setting of git's that can lose work. Returns whether there was one. */
bool cli_mend_git_setup(void);

CommandFunction cli_git_setup;

#endif
