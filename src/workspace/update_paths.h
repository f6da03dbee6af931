/* Which files there are after an update, and under what names. */
#ifndef PLEACH_WORKSPACE_UPDATE_PATHS_H
#define PLEACH_WORKSPACE_UPDATE_PATHS_H

#include "src/workspace/update.h"

/* Sets `*followed` to where a new `path` of one side belongs, if the other has moved all of its
 * folder to one place and that name is free there; otherwise to NULL. */
bool update_follow_folder(Update *update, Side side, const char *path, const char **followed,
                          Error *error);

/* Sets each file's `path` from the decisions so far. */
bool update_decide_paths(Update *update, Error *error);

/* What an update does to a file, as the user is told. */
typedef enum {
    UPDATE_REMOVED,
    UPDATE_ADDED,
    UPDATE_RENAMED,
    UPDATE_KEPT,
    UPDATE_MERGED,
    UPDATE_UPDATED,
} UpdateAction;

/* After update_decide_paths. */
UpdateAction file_update_action(const FileUpdate *file);
const char *update_action_name(UpdateAction action);

#endif
