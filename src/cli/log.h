/* pleach log: the versions of everything, a folder, a file or a node. */
#ifndef PLEACH_CLI_LOG_H
#define PLEACH_CLI_LOG_H

#include "src/cli/commands.h"

CommandFunction cli_log;

#endif
