/* pleach blame: who wrote each word of a file, and in which version. */
#ifndef PLEACH_CLI_BLAME_H
#define PLEACH_CLI_BLAME_H

#include "src/cli/commands.h"

CommandFunction cli_blame;

#endif
