/* pleach restore */
#ifndef PLEACH_CLI_RESTORE_H
#define PLEACH_CLI_RESTORE_H

#include "src/cli/commands.h"

CommandFunction cli_restore;

#endif
