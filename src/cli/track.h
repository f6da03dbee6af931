/* pleach add, rm, mv and revert: which files a workspace has, and taking their changes back. */
#ifndef PLEACH_CLI_TRACK_H
#define PLEACH_CLI_TRACK_H

#include "src/cli/commands.h"

CommandFunction cli_add, cli_rm, cli_mv, cli_revert;

#endif
