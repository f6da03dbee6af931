/* What pleach must find out for itself when git runs it as a merge driver. Where git cannot tell,
 * the answer is no, so these fail only for lack of memory. */
#ifndef PLEACH_GIT_DRIVER_H
#define PLEACH_GIT_DRIVER_H

#include "merge/markers/markers.h"
#include "model/support/buffer.h"

/* Whether a file has the name of those that git hands to a driver. */
bool git_is_driver_input(const char *path);

/* Whether git has converted the files of `path` to UTF-8, under working-tree-encoding. */
bool git_has_converted(const char *path, const Buffer files[VERSION_COUNT], bool *has,
                       Error *error);

/* Whether the merge that runs the driver has several common ancestors. */
bool git_has_several_bases(bool *has, Error *error);

/* What merge.conflictStyle asks for. */
bool git_conflict_style(MarkerStyle *style, Error *error);

/* The name that git merge was given, or NULL unless there is exactly one. */
const char *git_merged_branch(void);

/* Whether git's own merge of three files is clean; if so, `merged` is replaced by it. */
bool git_merges_cleanly(const char *base, const char *local, const char *remote, Buffer *merged,
                        bool *is_clean, Error *error);

#endif
