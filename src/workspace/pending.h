/* The write-ahead log of a staged step: one row for each file that is yet to be written or removed.
 * staging.c has the steps. */
#ifndef PLEACH_WORKSPACE_PENDING_H
#define PLEACH_WORKSPACE_PENDING_H

#include "src/system/saving.h"
#include "src/workspace/workspace.h"

/* Up to so many files are synced one by one; more, with their whole file system. */
enum { PENDING_FEW_FILES = 8 };

typedef struct {
    size_t number; /* from 1; it names the staged file */
    const char *path;
    Digest before, after; /* each unset where there is no file */
    AccessSource access;
    bool has_kind; /* otherwise it is a regular file, whose mode is left alone */
    FileKind kind;
} Pending;

typedef ARRAY(Pending) PendingList;

static inline bool pending_is_removal(const Pending *pending)
{
    return !digest_is_set(pending->after);
}

/* Inside a transaction. Sets the number. */
bool pending_add(Workspace *workspace, Pending *pending, Error *error);
/* Appends all. Removals come first, since they may make way for a file or a folder. The paths live
 * in the workspace. */
bool pending_read(Workspace *workspace, PendingList *list, Error *error);
bool pending_clear(Workspace *workspace, Error *error);

/* The absolute path of the folder of staged files. It lasts as long as a workspace_path. */
const char *pending_folder(Workspace *workspace);
/* Replaces `path` by the absolute one of the file with the new content. */
bool pending_staged_path(Workspace *workspace, const Pending *pending, Buffer *path, Error *error);

#endif
