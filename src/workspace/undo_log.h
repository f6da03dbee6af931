/* What a workspace remembers of its last update: the rows of the files and pins before it, and what
 * it did to each path. All that writes belongs inside a transaction. */
#ifndef PLEACH_WORKSPACE_UNDO_LOG_H
#define PLEACH_WORKSPACE_UNDO_LOG_H

#include "src/workspace/workspace.h"

/* What an update made of one path. The contents must be in the store; unset stands for none. */
typedef struct {
    const char *path;
    Digest before, after;
    Digest unrevised; /* `after` without what a person typed in the split view, if they did */
    unsigned mode;    /* its disk_mode before */
    Slice lineage;    /* from undo_log_write_lineages if it was merged, else empty */
} UndoPath;

typedef ARRAY(UndoPath) UndoPaths;

/* Appends the lineages from `before` and from the new reference to `after`. */
void undo_log_write_lineages(const Lineage lineages[SIDE_COUNT], Buffer *out);

/* An update begins the log before it changes any row, adds each path that it changes, and ends it
 * once it has set aside all that it will. */
bool undo_log_begin(Workspace *workspace, Error *error);
bool undo_log_add_path(Workspace *workspace, const UndoPath *change, Error *error);
bool undo_log_end(Workspace *workspace, Error *error);

/* Makes the last update final, for a command after which the old rows would be wrong. */
bool undo_log_forget(Workspace *workspace, Error *error);

/* The workspace's version before the update. */
typedef struct {
    bool exists; /* otherwise there is nothing to undo */
    size_t number;
    uint64_t token;
} UndoVersion;

bool undo_log_version(Workspace *workspace, UndoVersion *earlier, Error *error);
/* Appends all, without their lineages. The strings live in the workspace. */
bool undo_log_paths(Workspace *workspace, UndoPaths *paths, Error *error);
/* The path of the file that was at `earlier` before the update; NULL if it is gone. */
bool undo_log_path_today(Workspace *workspace, const char *earlier, const char **today,
                         Error *error);

/* Replaces `lineages` by those that the update gave the file, if it made `now` of `before`. */
bool undo_log_lineages(Workspace *workspace, const Tracked *tracked, Slice before, Slice now,
                       Lineage lineages[SIDE_COUNT], Error *error);
/* Replaces `lineage` by that from `before` to `now`, two contents of a tracked file, if the last
 * update made the one into the other; otherwise it is unknown. */
bool undo_log_lineage_since(Workspace *workspace, const Tracked *tracked, Slice before, Slice now,
                            Lineage *lineage, Error *error);

/* Puts the old rows back, drops what the update set aside, and forgets the log. Files that were
 * added since stay, unless an old row has their path. */
bool undo_log_restore_rows(Workspace *workspace, Error *error);

#endif
