/* pleach revert */
#ifndef PLEACH_CLI_REVERT_H
#define PLEACH_CLI_REVERT_H

#include "src/cli/commands.h"

CommandFunction cli_revert;

#endif
