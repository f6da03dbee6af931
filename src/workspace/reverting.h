/* Making files what a version has. Each call is one step, and sets aside the uncommitted changes
 * that go. `done` gains the files concerned. */
#ifndef PLEACH_WORKSPACE_REVERTING_H
#define PLEACH_WORKSPACE_REVERTING_H

#include "src/workspace/tracking.h"

/* To the workspace's own version. */
bool workspace_revert(Workspace *workspace, const Paths *paths, Strings *done, Error *error);

/* To any version, as a change that is yet to be committed. Files that are gone since come back, and
 * in a folder those that were committed since go. */
bool workspace_revert_to(Workspace *workspace, size_t version, const Paths *paths, Strings *done,
                         Error *error);

#endif
