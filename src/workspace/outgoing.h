/* A workspace's changes, in the form of a commit. */
#ifndef PLEACH_WORKSPACE_OUTGOING_H
#define PLEACH_WORKSPACE_OUTGOING_H

#include "src/workspace/tracking.h"

/* Adds the changes of the files that `paths` selects, or with none of all, and gives new files
 * their numbers in memory. The workspace must be connected and up to date. A file that is missing
 * or ill-formed is an ERROR_REFUSED; that names the first, and the workspace's notices the
 * others. */
bool outgoing_collect(Workspace *workspace, const Paths *paths, Commit *commit, Error *error);

#endif
