/* One version of a repository: who made it, and what it did to each file. */
#ifndef PLEACH_COMMIT_H
#define PLEACH_COMMIT_H

#include "model/support/arena.h"
#include "model/support/wire.h"
#include "src/store/contents.h"

#define STATE_FOLDER ".pleach"

/* The numbers are stored. A rename is an edit with a new path. */
typedef enum { FILE_ADDED = 0, FILE_EDITED = 1, FILE_REMOVED = 2 } FileAction;

typedef struct {
    size_t file; /* its number, which it keeps through renames */
    FileAction action;
    const char *path; /* after the change; for a removal, before */
    Digest digest;    /* of the content after the change */
    Slice payload;    /* an added file's content, or an edited one's encoded delta */
    Slice lineage;    /* of an edit, as lineage_write has it; empty if it is unknown */
} FileChange;

/* Its strings and bytes live in its arena. All zeros at first; release with commit_free. */
typedef struct {
    size_t number;
    uint64_t token; /* random: by it a workspace knows its own commit, and a version its history */
    uint64_t time;  /* seconds since 1970 */
    const char *author, *message;
    ARRAY(FileChange) changes;
    Arena arena;
} Commit;

/* These copy their arguments into the commit. */
bool commit_describe(Commit *commit, Slice author, Slice message, Error *error);
bool commit_add_change(Commit *commit, FileChange change, Error *error);

void commit_free(Commit *commit);

/* Whether a path stays inside a workspace and out of its own state and git's. */
bool is_safe_path(const char *path);

#endif
