/* Bringing back what was set aside. */
#ifndef PLEACH_WORKSPACE_RESTORING_H
#define PLEACH_WORKSPACE_RESTORING_H

#include "src/workspace/shelf.h"

/* Lets a person decide the conflicts of a merge; false if they would rather not. */
typedef bool (*Decider)(void *context, Merge *const *merges, size_t count, Error *error);

/* Brings a change back onto today's file. Where it meets later edits, `options` and then `decide`
 * settle it. Whatever gives way, and is not committed, is set aside in its turn. */
bool workspace_restore(Workspace *workspace, const Shelved *shelved, const MergeOptions *options,
                       Decider decide, void *context, Error *error);

#endif
