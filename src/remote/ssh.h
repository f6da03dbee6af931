/* Starting pleach at the far end of an address of the form ssh://[user@]host[:port]/path. */
#ifndef PLEACH_REMOTE_SSH_H
#define PLEACH_REMOTE_SSH_H

#include "src/system/process.h"

bool ssh_is_address(const char *address);

/* Points `*path` into the address. It travels in the protocol, so no shell ever sees it. After
 * success the caller ends `process` with process_finish. */
bool ssh_start(const char *address, TerminalUse terminal, Process *process, const char **path,
               Error *error);

#endif
