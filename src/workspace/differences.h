/* Which files differ between two versions, or between a version and the workspace. Files are paired
 * by their numbers, so through renames, and matched by the lineage that leads from one to the
 * other. */
#ifndef PLEACH_WORKSPACE_DIFFERENCES_H
#define PLEACH_WORKSPACE_DIFFERENCES_H

#include "src/compare/difference.h"
#include "src/workspace/audience.h"
#include "src/workspace/tracking.h"

/* In place of a version: the files as they are in the workspace. */
#define WORKING_FILES NO_OFFSET

/* Visits each file that differs from version `versions.start` to `versions.end`, which may be
 * WORKING_FILES, in the order of their paths. No paths stands for all. */
bool differences_tell(Workspace *workspace, Span versions, const Paths *paths,
                      DifferenceVisitor visitor, Error *error);

#endif
