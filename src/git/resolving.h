/* Settling a file that git has left unmerged. */
#ifndef PLEACH_GIT_RESOLVING_H
#define PLEACH_GIT_RESOLVING_H

#include "src/git/conflicts.h"
#include "ui/editor/host.h"

/* Fill the first three, and zero the rest. */
typedef struct {
    const MergeOptions *options;
    Decide *decide;
    void *decider;
    Buffer copy;         /* the caller's: where the file was kept, if it had been changed by hand */
    bool has_no_markers; /* so it was left alone */
} Resolution;

/* Merges git's three versions of an UNMERGED_CONTENT file, writes the result and adds it to the
 * index. */
bool git_resolve(const Unmerged *file, Resolution *resolution, Error *error);

/* Writes `content` to PATH.orig or the next free name, which replaces `copy`. */
bool git_keep_original(const char *path, Slice content, Buffer *copy, Error *error);

#endif
