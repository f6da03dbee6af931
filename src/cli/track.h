/* pleach add, rm and mv: which files a workspace has. */
#ifndef PLEACH_CLI_TRACK_H
#define PLEACH_CLI_TRACK_H

#include "src/cli/commands.h"

CommandFunction cli_add, cli_rm, cli_mv;

#endif
