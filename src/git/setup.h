/* Making git use pleach, in the current folder's repository or in all. */
#ifndef PLEACH_GIT_SETUP_H
#define PLEACH_GIT_SETUP_H

#include "model/support/array.h"
#include "model/support/buffer.h"
#include "src/git/config.h"

/* Installs the driver, the mergetool, the difftool and the attributes; `attributes` becomes that
 * file's path. Then asks git what it will do: it is an ERROR_REFUSED if something overrides the
 * driver for all XML, and `remarks` gains a line for exceptions that the user should know of. */
bool git_install(GitScope scope, Buffer *attributes, Strings *remarks, Error *error);

/* After git_install: makes `git diff` show XML files as pleach does. */
bool git_install_diff_driver(GitScope scope, const char *attributes, Error *error);

#endif
