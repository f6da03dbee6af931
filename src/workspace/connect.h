/* From a workspace to its repository. One on another machine is read through a mirror, a local copy
 * that only fetching and sending bring up to date. */
#ifndef PLEACH_WORKSPACE_CONNECT_H
#define PLEACH_WORKSPACE_CONNECT_H

#include "src/workspace/workspace.h"

/* Opens the repository or its mirror, unless that is done, and makes sure that it is the one and
 * still has this history. It may adopt an interrupted commit, which reloads the list of files. */
bool workspace_connect(Workspace *workspace, Error *error);
/* For work that can do without the repository: this fails only for lack of memory. */
bool workspace_try_connect(Workspace *workspace, bool *is_connected, Error *error);
/* workspace_connect, after bringing a mirror up to date with the workspace unlocked. */
bool workspace_fetch(Workspace *workspace, Error *error);
/* Appends a version to the connected repository. An ERROR_REFUSED means that it is not there; after
 * another error it may be. */
bool workspace_send(Workspace *workspace, const Commit *commit, Error *error);
/* Has the connected repository grant petitions to its ledger. */
bool workspace_petition(Workspace *workspace, const Buffer *petitions, Error *error);
/* The version that a number or a tag stands for; connects if it is a tag. */
bool workspace_version_named(Workspace *workspace, Slice name, size_t *version, Error *error);
/* Connects, and fails unless the repository has this version. */
bool workspace_check_version(Workspace *workspace, size_t version, Error *error);
/* Takes a path or an ssh address, for the next workspace_end to store. */
bool workspace_set_location(Workspace *workspace, const char *location, Error *error);
/* Whether an absolute path is the repository or its journal, which must not be opened: closing any
 * descriptor of a file drops the locks that SQLite holds on it. */
bool workspace_is_repository(Workspace *workspace, const char *path);

#endif
