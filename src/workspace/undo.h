/* Returning to the moment before the last update. */
#ifndef PLEACH_WORKSPACE_UNDO_H
#define PLEACH_WORKSPACE_UNDO_H

#include "src/workspace/workspace.h"

/* What an update made of one path. The contents must be in the store; unset stands for none. */
typedef struct {
    const char *path;
    Digest before, after;
    Digest unrevised; /* `after` without what a person typed in the split view */
    Slice lineage;    /* from undo_write_lineages if it was merged, else empty */
} UndoPath;

/* Appends the lineages from `before` and from the new reference to `after`. */
void undo_write_lineages(const Lineage lineages[SIDE_COUNT], Buffer *out);

/* These four belong inside a transaction. An update first remembers the state, then each path that
 * it changes, and last what it has set aside. */
bool undo_remember(Workspace *workspace, Error *error);
bool undo_remember_path(Workspace *workspace, const UndoPath *change, Error *error);
bool undo_remember_set_asides(Workspace *workspace, Error *error);
bool undo_forget(Workspace *workspace, Error *error);

/* Replaces `lineage` by that from `before` to `now`, two contents of a tracked file, if the last
 * update began with the one and the other is on disk; otherwise it is unknown. */
bool workspace_lineage_since(Workspace *workspace, const Tracked *tracked, Slice before, Slice now,
                             Lineage *lineage, Error *error);

/* Edits made since the update are kept; if they build on it, that is an ERROR_REFUSED. What was
 * typed to settle its conflicts is set aside. */
bool workspace_undo_update(Workspace *workspace, Error *error);

#endif
