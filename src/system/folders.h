/* Paths and folders. Errors name the path. */
#ifndef PLEACH_SYSTEM_FOLDERS_H
#define PLEACH_SYSTEM_FOLDERS_H

#include "model/support/array.h"
#include "model/support/buffer.h"

#include <limits.h>

/* Files that start so are saves in progress. */
#define TEMPORARY_PREFIX ".pleach-save-"

/* The part after the last slash. */
const char *path_name(const char *path);

/* The folder that holds `path`, as "." or "FOLDER/.", written into `room`. */
const char *path_parent(const char *path, char room[static PATH_MAX]);

/* Replaces `path` by "folder/name" and returns it; "" if memory ran out, which no call accepts. */
const char *path_join(Buffer *path, const char *folder, const char *name);

/* Replaces `absolute` by the path from the root, with links resolved in all but its last part. The
 * path need not exist. */
bool path_absolute(const char *path, Buffer *absolute, Error *error);

/* If `path` is `folder` or lies in it, the rest of it, without a leading slash; otherwise NULL. */
const char *path_below(const char *path, const char *folder);

/* Appends the way from the folder `from` to `to`; both are absolute. */
void path_add_relative(const char *from, const char *to, Buffer *out);

/* Replaces `path` by "$VARIABLE/pleach", or by "$HOME/FALLBACK/pleach". False if there is no home;
 * a lack of memory is left in `path`. */
bool path_for_user(Buffer *path, const char *variable, const char *fallback);

/* Replaces `folder` by the nearest one at or above the absolute `path` that holds `name`; empty if
 * there is none. */
bool folder_find_above(const char *path, const char *name, Buffer *folder, Error *error);

/* Makes the folder and those above it, as far as they are missing. An empty path is taken for that
 * of a path_join that ran out of memory. */
bool folder_make(const char *path, Error *error);
bool folder_make_parent(const char *path, Error *error);

/* Makes renames and removals in a folder durable. */
bool folder_sync(const char *path, Error *error);
bool folder_sync_parent(const char *path, Error *error);
/* Makes everything written to the folder's file system durable: cheaper than many single files. */
bool folder_sync_all(const char *path, Error *error);

/* Appends the names in a folder, sorted. A missing folder has none. */
bool folder_list(const char *path, Strings *names, Error *error);

/* Removes a folder and what it holds, following no links. */
bool folder_remove(const char *path, Error *error);

#endif
