/* Keeping a mirror of a repository that lies on another machine. */
#ifndef PLEACH_REMOTE_CLIENT_H
#define PLEACH_REMOTE_CLIENT_H

#include "src/store/commit.h"
#include "src/system/process.h"

typedef struct {
    const char *address;
    const char *mirror; /* a repository file, which the first exchange makes */
    TerminalUse terminal;
} Remote;

/* One round trip: offers `commit` unless it is NULL, or petitions to the ledger, and brings the
 * mirror up to date. The commit has been accepted if the mirror then has it. */
bool remote_exchange(const Remote *remote, const Commit *commit, Slice petitions, Error *error);

#endif
