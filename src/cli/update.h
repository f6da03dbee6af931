/* pleach update: merging the newest version into a workspace, or undoing that. */
#ifndef PLEACH_CLI_UPDATE_H
#define PLEACH_CLI_UPDATE_H

#include "src/cli/commands.h"

CommandFunction cli_update;

#endif
