/* pleach show, tag and verify */
#ifndef PLEACH_CLI_HISTORY_H
#define PLEACH_CLI_HISTORY_H

#include "src/cli/commands.h"

CommandFunction cli_show, cli_tag, cli_verify;

#endif
