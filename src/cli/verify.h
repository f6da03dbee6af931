/* pleach verify: rebuilding and checking every version of a repository. */
#ifndef PLEACH_CLI_VERIFY_H
#define PLEACH_CLI_VERIFY_H

#include "src/cli/commands.h"

CommandFunction cli_verify;

#endif
