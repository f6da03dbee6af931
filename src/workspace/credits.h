/* Who made each change in a range of versions. */
#ifndef PLEACH_WORKSPACE_CREDITS_H
#define PLEACH_WORKSPACE_CREDITS_H

#include "src/workspace/differences.h"

/* Gives the amendments of a file's redline their authors, as "ana (version 3), ben (not
 * committed)". `versions` is as for differences_tell, and `author` is the workspace's. */
bool credits_find(Workspace *workspace, Span versions, const char *author,
                  const FileDifference *difference, Redline *redline, Error *error);

#endif
