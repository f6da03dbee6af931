/* git's attributes, which say for which files it runs pleach: writing them, and asking git what
 * comes of them. */
#ifndef PLEACH_GIT_ATTRIBUTES_H
#define PLEACH_GIT_ATTRIBUTES_H

#include "model/support/array.h"
#include "model/support/buffer.h"
#include "src/git/config.h"

/* Replaces `path` by the scope's file of attributes, which need not exist. */
bool git_attributes_find(GitScope scope, Buffer *path, Error *error);

/* Sets `attribute`, merge or diff, to pleach in that file, for every XML extension. */
bool git_attributes_add(const char *attribute, const char *path, Error *error);

/* An ERROR_REFUSED unless git would merge an XML file with pleach: in the current folder's
 * repository, or in a new one. `path` is for the message. */
bool git_attributes_check_here(const char *path, Error *error);
bool git_attributes_check_anywhere(const char *path, Error *error);

/* Appends the versioned XML files, in git's order, for which an attribute chooses another merge. */
bool git_attributes_list_exceptions(Strings *paths, Error *error);
/* The same for types of file, such as *.svg. Only inside a repository. */
bool git_attributes_list_other_types(Strings *types, Error *error);

#endif
