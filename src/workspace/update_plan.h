/* Working out what an update would do. */
#ifndef PLEACH_WORKSPACE_UPDATE_PLAN_H
#define PLEACH_WORKSPACE_UPDATE_PLAN_H

#include "src/workspace/update.h"

/* Call update_free whether or not this succeeds. */
bool update_plan(Update *update, Workspace *workspace, const UpdateRequest *request, Error *error);
void update_free(Update *update);

/* The file as the version to come has it, or NULL. */
const FileChange *update_remote_of(const Update *update, const Tracked *tracked);

bool file_update_needs_person(const FileUpdate *file);
bool update_needs_person(const Update *update);

#endif
