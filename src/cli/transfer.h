/* pleach import and export */
#ifndef PLEACH_CLI_TRANSFER_H
#define PLEACH_CLI_TRANSFER_H

#include "src/cli/commands.h"

CommandFunction cli_import, cli_export;

#endif
