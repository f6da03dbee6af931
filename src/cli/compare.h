/* pleach compare, diff and git-diff: choosing two versions, and showing how they differ. */
#ifndef PLEACH_CLI_COMPARE_H
#define PLEACH_CLI_COMPARE_H

#include "src/cli/commands.h"

CommandFunction cli_compare, cli_git_diff, cli_diff;

#endif
