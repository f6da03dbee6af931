/* Which paths may be versioned. A repository may come from anyone, and must not make a workspace
 * write outside itself, into its own state or into git's. */
#ifndef PLEACH_STORE_PATHS_H
#define PLEACH_STORE_PATHS_H

#include "model/support/buffer.h"

#define STATE_FOLDER ".pleach"

/* `path` counts from the top of a workspace. */
bool paths_is_safe(const char *path);

typedef enum { MASK, UNMASK } Masking;

/* Appends the path. A git tree may hold pleach's own state, which no checkout may write. Masking
 * puts one more % before such a name, and unmasking takes it off. */
void paths_add_masked(Buffer *out, Slice path, Masking masking);

#endif
