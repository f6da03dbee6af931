/* What pleach must find out for itself when git runs it as a merge driver. */
#ifndef PLEACH_GIT_DRIVER_H
#define PLEACH_GIT_DRIVER_H

#include "merge/markers/markers.h"
#include "model/support/buffer.h"

/* Whether a file has the name of those that git hands to a driver. */
bool git_is_driver_input(const char *path);

/* Whether git has converted the files of `path` to UTF-8, under working-tree-encoding. */
bool git_has_converted(const char *path, const Buffer files[VERSION_COUNT]);

typedef enum { SETUP_SOUND, SETUP_MENDED, SETUP_UNSOUND } SetupState;

/* Replaces merge.pleach.recursive = binary, under which git takes an old ancestor for the base. */
SetupState git_mend_setup(void);

/* Whether the merge that runs the driver has several common ancestors. */
bool git_has_several_bases(void);

/* What merge.conflictStyle asks for. */
MarkerStyle git_conflict_style(void);

/* The name that git merge was given, or NULL. */
const char *git_merged_branch(void);

/* Whether git's own merge of the three files is clean; if so, `merged` is replaced by it. */
bool git_merges_cleanly(const char *base, const char *local, const char *remote, Buffer *merged);

#endif
