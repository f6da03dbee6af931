/* The entries of git's configuration that run pleach: the drivers and the tools. */
#ifndef PLEACH_GIT_CONFIG_H
#define PLEACH_GIT_CONFIG_H

#include "model/support/error.h"

typedef enum { GIT_THIS_REPOSITORY, GIT_GLOBAL } GitScope;

/* Sets the merge drivers, the mergetool and the difftool. It makes them the default tools only
 * where the user has chosen none. */
bool git_config_install(GitScope scope, Error *error);
bool git_config_install_diff_driver(GitScope scope, Error *error);

/* After git_config_install: an ERROR_REFUSED if another entry overrides one for merging. */
bool git_config_check(Error *error);

typedef enum {
    GIT_CONFIG_SOUND,
    GIT_CONFIG_MENDED,
    GIT_CONFIG_UNSOUND, /* and it could not be mended */
} GitConfigState;

/* Replaces merge.pleach.recursive = binary, under which git takes an old ancestor for the base.
 * Fails only for lack of memory. */
bool git_config_mend(GitConfigState *state, Error *error);

#endif
