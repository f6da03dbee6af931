/* pleach status: what is changed, pinned, claimed or in conflict in a workspace. */
#ifndef PLEACH_CLI_STATUS_H
#define PLEACH_CLI_STATUS_H

#include "src/cli/commands.h"

CommandFunction cli_status;

#endif
