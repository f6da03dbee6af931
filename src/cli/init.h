/* pleach init: making a repository. */
#ifndef PLEACH_CLI_INIT_H
#define PLEACH_CLI_INIT_H

#include "src/cli/commands.h"

CommandFunction cli_init;

#endif
