/* pleach peer init, join, sync and status: sharing a file through a folder. */
#ifndef PLEACH_CLI_PEER_H
#define PLEACH_CLI_PEER_H

#include "src/cli/commands.h"

CommandFunction cli_peer_init, cli_peer_join, cli_peer_sync, cli_peer_status;

#endif
