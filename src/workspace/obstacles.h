/* What would keep staged files from being put in place. It is looked for before the step commits,
 * while it can still be given up as a whole. */
#ifndef PLEACH_WORKSPACE_OBSTACLES_H
#define PLEACH_WORKSPACE_OBSTACLES_H

#include "src/workspace/pending.h"

/* `list` is as pending_read gives it. A file that is in the way, or has changed since the command
 * read it, is an ERROR_REFUSED. */
bool obstacles_check_all(Workspace *workspace, const PendingList *list, Error *error);

/* These two take the disk as it is, with no removals to come. */

/* Fails unless the path leads through real folders only, and may be written. */
bool obstacles_check_folders(Workspace *workspace, const Pending *pending, Error *error);
/* Whether there is nothing at a path, or nothing but empty folders. */
bool obstacles_is_clear(Workspace *workspace, const char *path, bool *is_clear, Error *error);

#endif
