/* Finding versioned files that another tool has renamed. */
#ifndef PLEACH_WORKSPACE_RECOGNISING_H
#define PLEACH_WORKSPACE_RECOGNISING_H

#include "src/workspace/workspace.h"

/* Gives each missing file the name of the unversioned one that it has clearly become. That holds in
 * memory, until a transaction saves it. With `added`, only those paths are candidates, and a file
 * that was removed counts as missing. */
bool workspace_recognise_renames(Workspace *workspace, const Strings *added, Error *error);

#endif
