/* How the files of a workspace differ from its version. */
#ifndef PLEACH_WORKSPACE_STATUS_H
#define PLEACH_WORKSPACE_STATUS_H

#include "src/workspace/workspace.h"

typedef enum {
    STATE_UNCHANGED,
    STATE_MODIFIED,
    STATE_ADDED,
    STATE_REMOVED, /* by pleach */
    STATE_MISSING, /* from the disk, though it is versioned */
    STATE_UNVERSIONED
} FileState;

const char *status_state_name(FileState state);

/* Reads the file only if it was touched since it was last found unchanged. A rename alone leaves it
 * STATE_UNCHANGED. */
bool status_of_file(Workspace *workspace, Tracked *tracked, FileState *state, Error *error);

/* Stores what status_of_file has learnt, if the workspace can be written. */
void status_remember_stamps(Workspace *workspace);

typedef enum {
    LIST_FOLDERS_WHOLE, /* a folder with nothing versioned is one entry, ending in a slash */
    LIST_FILES_TO_ADD,  /* every regular file and link */
} Listing;

/* Adds the unversioned paths in `folder` that are not ignored, and sorts `paths`. */
bool status_list_unversioned(Workspace *workspace, const char *folder, Listing listing,
                             Strings *paths, Error *error);

#endif
