/* Paths and file URIs, worked out from their text without a look at the disk. */
#ifndef PLEACH_XML_LOCATOR_PATHS_H
#define PLEACH_XML_LOCATOR_PATHS_H

#include "model/support/buffer.h"

/* Replaces `path` by `relative` as seen from the file `base`, without needless dots. */
void locator_resolve_path(const char *base, Slice relative, Buffer *path);
/* The same from the current folder, as an absolute path. Links are not resolved. */
void locator_path_from_top(const char *path, Buffer *absolute);
/* Appends the way from the file `base` to the file `target`; both are absolute. */
void locator_path_between(const char *base, const char *target, Buffer *way);

/* Replaces `uri` by a path in the form that libxml2 takes, and the reverse. */
void locator_uri_of_path(const char *path, Buffer *uri);
void locator_path_of_uri(Slice uri, Buffer *path);

/* Appends one name, `.` or `..` to a path. */
void locator_path_add_step(Buffer *path, Slice step);

#endif
