/* Returning to the moment before the last update. */
#ifndef PLEACH_WORKSPACE_UNDO_H
#define PLEACH_WORKSPACE_UNDO_H

#include "src/workspace/workspace.h"

/* Edits made since the update are kept; if they build on it, that is an ERROR_REFUSED. What was
 * typed to settle its conflicts is set aside. */
bool workspace_undo_update(Workspace *workspace, Error *error);

#endif
