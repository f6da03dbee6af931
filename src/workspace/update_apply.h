/* Carrying out a planned update. */
#ifndef PLEACH_WORKSPACE_UPDATE_APPLY_H
#define PLEACH_WORKSPACE_UPDATE_APPLY_H

#include "src/workspace/update.h"

/* update_stage writes the files into the stage and commits the state; update_apply also moves them
 * into place. No conflict may need a person. */
bool update_stage(Update *update, Error *error);
bool update_apply(Update *update, Error *error);

#endif
