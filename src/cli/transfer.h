/* pleach import and export: a repository's history from and to git's stream. */
#ifndef PLEACH_CLI_TRANSFER_H
#define PLEACH_CLI_TRANSFER_H

#include "src/cli/commands.h"

CommandFunction cli_import, cli_export;

#endif
