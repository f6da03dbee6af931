/* Links that an update breaks across the files of a book, which no merge of one file can see. */
#ifndef PLEACH_WORKSPACE_UPDATE_LINKS_H
#define PLEACH_WORKSPACE_UPDATE_LINKS_H

#include "src/workspace/update.h"

/* Lists the links across files that will lead nowhere, though they do here and in the repository.
 * No conflict may need a person; update_apply does this too. */
bool update_find_broken_links(Update *update, Error *error);

#endif
