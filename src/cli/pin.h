/* pleach lock, unlock, mark and unmark: how later merges treat some nodes. */
#ifndef PLEACH_CLI_PIN_H
#define PLEACH_CLI_PIN_H

#include "src/cli/commands.h"

CommandFunction cli_lock, cli_unlock, cli_mark, cli_unmark;

#endif
