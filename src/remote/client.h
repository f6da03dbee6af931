/* Keeping a mirror of a repository that lies on another machine. */
#ifndef PLEACH_CLIENT_H
#define PLEACH_CLIENT_H

#include "src/remote/ssh.h"
#include "src/store/commit.h"

typedef struct {
    const char *address;
    const char *mirror; /* a repository file, which the first exchange makes */
    TerminalUse terminal;
} Remote;

/* One round trip: offers `commit` unless it is NULL, or petitions to the ledger, and brings the
 * mirror up to date. The commit has been accepted if the mirror then has it. */
bool remote_exchange(const Remote *remote, const Commit *commit, Slice petitions, Error *error);

#endif
