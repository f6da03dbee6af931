/* .pleachignore: which unversioned files go unmentioned. It has the syntax of .gitignore. */
#ifndef PLEACH_WORKSPACE_IGNORES_H
#define PLEACH_WORKSPACE_IGNORES_H

#include "model/support/arena.h"
#include "model/support/array.h"
#include "model/support/error.h"

typedef struct {
    const char *glob;
    size_t depth; /* the length of its folder's path in the workspace */
    bool is_exception, is_for_folders, is_anchored;
} IgnorePattern;

/* All zeros at first; release with ignores_free. A walk drops a folder's patterns on leaving it. */
typedef struct {
    ARRAY(IgnorePattern) patterns;
    Arena strings;
} Ignores;

/* Adds what is ignored by default. */
bool ignores_start(Ignores *ignores, Error *error);
/* Adds the patterns of a folder's own file, if it has one. `folder` is absolute, and `depth` as in
 * IgnorePattern. */
bool ignores_load(Ignores *ignores, const char *folder, size_t depth, Error *error);
void ignores_free(Ignores *ignores);

/* The last pattern that matches decides. `path` must lie below the folder of every pattern. */
bool ignores_match(const Ignores *ignores, const char *path, bool is_a_folder);

#endif
