/* pleach init, checkout, add, rm, mv, revert, lock, unlock, mark, unmark, claim, unclaim and commit
 */
#ifndef PLEACH_CLI_TRACK_H
#define PLEACH_CLI_TRACK_H

#include "src/cli/commands.h"

CommandFunction cli_init, cli_checkout, cli_add, cli_rm, cli_mv, cli_revert, cli_pin, cli_claim,
    cli_commit;

#endif
