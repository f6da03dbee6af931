/* pleach check */
#ifndef PLEACH_CLI_CHECK_H
#define PLEACH_CLI_CHECK_H

#include "src/cli/commands.h"

CommandFunction cli_check;

#endif
