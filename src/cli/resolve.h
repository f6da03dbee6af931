/* pleach resolve: deciding shared conflicts, or those that git has left. */
#ifndef PLEACH_CLI_RESOLVE_H
#define PLEACH_CLI_RESOLVE_H

#include "src/cli/commands.h"

CommandFunction cli_resolve;

#endif
