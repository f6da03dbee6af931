/* pleach compare, diff and git-diff: three ways to choose two versions, and one way to show them.
 */
#ifndef PLEACH_CLI_COMPARE_H
#define PLEACH_CLI_COMPARE_H

#include "src/cli/commands.h"

CommandFunction cli_compare, cli_git_diff, cli_diff;

#endif
