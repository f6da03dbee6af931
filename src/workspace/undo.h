/* Returning to the moment before the last update. */
#ifndef PLEACH_UNDO_H
#define PLEACH_UNDO_H

#include "src/workspace/workspace.h"

/* What an update made of one path. The contents must be in the store; unset stands for none. */
typedef struct {
    const char *path;
    Digest before, after;
    Digest unrevised; /* `after` without what a person typed in the split view */
} UndoPath;

/* These four belong inside a transaction. An update first remembers the state, then each path that
 * it changes, and last what it has set aside. */
bool remember_for_undo(Workspace *workspace, Error *error);
bool remember_path(Workspace *workspace, const UndoPath *change, Error *error);
bool remember_set_asides(Workspace *workspace, Error *error);
bool forget_undo(Workspace *workspace, Error *error);

/* Edits made since the update are kept; if they build on it, that is an ERROR_REFUSED. What was
 * typed to settle its conflicts is set aside. */
bool workspace_undo_update(Workspace *workspace, Error *error);

#endif
