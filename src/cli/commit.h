/* pleach commit: making a version of a workspace's changes. */
#ifndef PLEACH_CLI_COMMIT_H
#define PLEACH_CLI_COMMIT_H

#include "src/cli/commands.h"

CommandFunction cli_commit;

#endif
