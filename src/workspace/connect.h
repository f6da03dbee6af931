/* From a workspace to its repository. */
#ifndef PLEACH_WORKSPACE_CONNECT_H
#define PLEACH_WORKSPACE_CONNECT_H

#include "src/workspace/workspace.h"

/* Opens the repository and makes sure that it is the one, and still has this history. */
bool workspace_connect(Workspace *workspace, Error *error);
/* The same; but of a repository on another machine that opens only the mirror, which
 * this first brings up to date, with the workspace unlocked. */
bool workspace_fetch(Workspace *workspace, Error *error);
/* Appends a version to the connected repository. */
bool workspace_send(Workspace *workspace, const Commit *commit, Error *error);
/* Has the connected repository grant petitions to its ledger. */
bool workspace_petition(Workspace *workspace, const Buffer *petitions, Error *error);
/* The version that a number or a tag stands for; connects if it is a tag. */
bool workspace_version_named(Workspace *workspace, Slice name, size_t *version, Error *error);
/* Connects, and fails unless the repository has this version. */
bool workspace_check_version(Workspace *workspace, size_t version, Error *error);
/* Remembers where the repository is. */
bool workspace_set_location(Workspace *workspace, const char *location, Error *error);
/* Whether an absolute path is the repository or its journal, which must not be opened.
 */
bool workspace_is_repository(Workspace *workspace, const char *path);

#endif
