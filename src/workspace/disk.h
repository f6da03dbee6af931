/* What lies at a path of the workspace. A link counts as a file that holds its target, and is never
 * followed. */
#ifndef PLEACH_WORKSPACE_DISK_H
#define PLEACH_WORKSPACE_DISK_H

#include "src/workspace/workspace.h"

/* Replaces `content` by the bytes of a regular file or a link. Where there is neither, `*digest` is
 * unset and `content` stays as it was. */
bool disk_read(Workspace *workspace, const char *path, Buffer *content, Digest *digest,
               Error *error);

/* The permissions, or S_IFLNK for a link; 0 if there is no such file. */
unsigned disk_mode(Workspace *workspace, const char *path);
/* `versioned` stands in for what the mode cannot tell. */
FileKind disk_kind_of_mode(const Workspace *workspace, unsigned mode, FileKind versioned);
/* A tracked file's kind on the disk, or else its versioned one. */
FileKind disk_kind(Workspace *workspace, const Tracked *tracked);

#endif
