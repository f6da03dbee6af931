/* pleach help, and --help: usage from the tables of commands and options. */
#ifndef PLEACH_CLI_HELP_H
#define PLEACH_CLI_HELP_H

#include "src/cli/commands.h"

/* Prints the overview, or with a command its usage and options. */
void help_print(const Command *command);

CommandFunction cli_help;

#endif
