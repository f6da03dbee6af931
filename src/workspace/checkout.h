/* A checkout is an update from version 0, prepared in a folder that gets its real name last. */
#ifndef PLEACH_WORKSPACE_CHECKOUT_H
#define PLEACH_WORKSPACE_CHECKOUT_H

#include "src/workspace/update.h"

/* Makes `folder` a workspace at `version`, or at the newest with NULL, and leaves it open in
 * `workspace`, to be closed in any case. If it is one already, tells it where its repository is. */
bool workspace_checkout(Workspace *workspace, const char *location, const char *folder,
                        const char *version, Error *error);

#endif
