/* Working out what an update would do. */
#ifndef PLEACH_WORKSPACE_UPDATE_PLAN_H
#define PLEACH_WORKSPACE_UPDATE_PLAN_H

#include "src/workspace/update.h"

/* Changes neither files nor state, and leaves the conflicts open in `update->merges`. Call
 * update_free whether or not this succeeds. */
bool update_plan(Update *update, Workspace *workspace, const UpdateRequest *request, Error *error);

#endif
