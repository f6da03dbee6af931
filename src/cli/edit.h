/* pleach edit: opening files in the editor. */
#ifndef PLEACH_CLI_EDIT_H
#define PLEACH_CLI_EDIT_H

#include "src/cli/commands.h"

CommandFunction cli_edit;

#endif
