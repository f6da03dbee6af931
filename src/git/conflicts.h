/* What git has of a working file: the versions that an unfinished merge has left in its index, and
 * the committed one. Paths count from the current folder, and may lie in another repository than
 * that, such as a submodule. */
#ifndef PLEACH_GIT_CONFLICTS_H
#define PLEACH_GIT_CONFLICTS_H

#include "merge/request/options.h"
#include "model/support/buffer.h"

typedef enum {
    UNMERGED_CONTENT, /* both sides have a regular file */
    UNMERGED_DELETED, /* one side has none, or a link */
    UNMERGED_SUBMODULE,
} UnmergedKind;

typedef struct {
    char *path;
    UnmergedKind kind;
    bool has_base;
} Unmerged;

/* Release with git_unmerged_free. */
typedef ARRAY(Unmerged) UnmergedFiles;

/* Whether git would look for a repository for this path, which is not to say that it can use it.
 * This only saves running git, so in doubt it is true. */
bool git_is_near(const char *path);

/* Appends those at or under `path`, or with NULL all, submodules included. Outside a repository
 * there are none. */
bool git_list_unmerged(const char *path, UnmergedFiles *files, Error *error);
void git_unmerged_free(UnmergedFiles *files);

/* The three versions of an UNMERGED_CONTENT file, as they would be checked out. */
bool git_read_unmerged(const Unmerged *file, Buffer versions[VERSION_COUNT], Error *error);

bool git_add(const char *path, Error *error);

/* Whether the file's content is what its last commit has. */
bool git_has_committed(const char *path, bool *has, Error *error);

/* Something that changes with the file's content in HEAD; 0 if it is not there. Replaces `content`,
 * unless NULL, by that as it would be checked out. */
uint64_t git_read_head(const char *path, Buffer *content);

#endif
