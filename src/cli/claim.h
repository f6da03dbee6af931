/* pleach claim and unclaim: telling the others which nodes one is working on. */
#ifndef PLEACH_CLI_CLAIM_H
#define PLEACH_CLI_CLAIM_H

#include "src/cli/commands.h"

CommandFunction cli_claim, cli_unclaim;

#endif
