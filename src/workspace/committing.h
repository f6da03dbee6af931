/* Sending a workspace's changes to the repository as one version. */
#ifndef PLEACH_WORKSPACE_COMMITTING_H
#define PLEACH_WORKSPACE_COMMITTING_H

#include "src/workspace/tracking.h"

typedef struct {
    const char *author, *message;
    Paths paths; /* none stands for all */
    bool overrides_claims;
} CommitRequest;

/* Fills `commit`, which the caller frees; it has no changes if there was nothing to commit. Being
 * behind the repository, or having an ill-formed file, is an ERROR_REFUSED. That names the first
 * such file, and the workspace's notices the others. */
bool workspace_commit(Workspace *workspace, const CommitRequest *request, Commit *commit,
                      Error *error);

/* If a commit reached the repository, which must be open, but the workspace never learnt of it,
 * catches up. That reloads the list of files. */
bool workspace_recover_commit(Workspace *workspace, Error *error);

#endif
