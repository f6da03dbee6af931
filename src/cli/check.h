/* pleach check: whether files are well-formed, or valid too. */
#ifndef PLEACH_CLI_CHECK_H
#define PLEACH_CLI_CHECK_H

#include "src/cli/commands.h"

CommandFunction cli_check;

#endif
