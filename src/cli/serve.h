/* pleach serve: the far side of a connection through ssh. */
#ifndef PLEACH_CLI_SERVE_H
#define PLEACH_CLI_SERVE_H

#include "src/cli/commands.h"

CommandFunction cli_serve;

#endif
