/* pleach demo: a small team with a conflict waiting, and a tour of it in the editor. */
#ifndef PLEACH_CLI_DEMO_H
#define PLEACH_CLI_DEMO_H

#include "src/cli/commands.h"

CommandFunction cli_demo;

#endif
