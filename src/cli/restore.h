/* pleach restore: what was set aside, in a workspace or from files shared with peers. */
#ifndef PLEACH_CLI_RESTORE_H
#define PLEACH_CLI_RESTORE_H

#include "src/cli/commands.h"

CommandFunction cli_restore;

#endif
