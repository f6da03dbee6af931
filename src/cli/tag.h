/* pleach tag: naming versions, and listing the names. */
#ifndef PLEACH_CLI_TAG_H
#define PLEACH_CLI_TAG_H

#include "src/cli/commands.h"

CommandFunction cli_tag;

#endif
