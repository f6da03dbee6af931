/* Putting the files of a committed step in place; staging.c has the steps. */
#ifndef PLEACH_WORKSPACE_INSTALLING_H
#define PLEACH_WORKSPACE_INSTALLING_H

#include "src/workspace/pending.h"

/* Writes or removes each file, and syncs that. Doing it again after an interruption at any point
 * gives the same files; `is_resumed` says that this may be the case. */
bool installing_run(Workspace *workspace, const PendingList *list, bool is_resumed, Error *error);

#endif
