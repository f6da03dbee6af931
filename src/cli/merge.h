/* pleach merge */
#ifndef PLEACH_CLI_MERGE_H
#define PLEACH_CLI_MERGE_H

#include "src/cli/commands.h"

CommandFunction cli_merge;

#endif
