/* pleach checkout: making a workspace. */
#ifndef PLEACH_CLI_CHECKOUT_H
#define PLEACH_CLI_CHECKOUT_H

#include "src/cli/commands.h"

CommandFunction cli_checkout;

#endif
