/* pleach show: a file as a version has it. */
#ifndef PLEACH_CLI_SHOW_H
#define PLEACH_CLI_SHOW_H

#include "src/cli/commands.h"

CommandFunction cli_show;

#endif
