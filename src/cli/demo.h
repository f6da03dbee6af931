/* pleach demo */
#ifndef PLEACH_CLI_DEMO_H
#define PLEACH_CLI_DEMO_H

#include "src/cli/commands.h"

CommandFunction cli_demo;

#endif
