/* pleach git-setup: making git use pleach. */
#ifndef PLEACH_CLI_GIT_SETUP_H
#define PLEACH_CLI_GIT_SETUP_H

#include "src/cli/commands.h"

/* Replaces, and tells of, a setting of git's that can lose work. Sets `*was_unsound` if there was
 * one. */
bool cli_check_git_setup(bool *was_unsound, Error *error);
/* The same in passing, for a command that does not depend on the answer. */
void cli_mend_git_setup(void);

CommandFunction cli_git_setup;

#endif
