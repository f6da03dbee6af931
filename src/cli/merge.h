/* pleach merge: three files to one, for a person or as git's driver. */
#ifndef PLEACH_CLI_MERGE_H
#define PLEACH_CLI_MERGE_H

#include "src/cli/commands.h"

CommandFunction cli_merge;

#endif
