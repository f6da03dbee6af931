/* Reaching the repository from the editor, without freezing the screen. */
#ifndef PLEACH_MERGING_SHARING_H
#define PLEACH_MERGING_SHARING_H

#include "model/support/buffer.h"
#include "ui/editor/action.h"
#include "ui/editor/host.h"

/* Asks the host anew where the sheet belongs. Refuses a file that has nobody to work with. */
bool sharing_find_home(Editor *editor, Home *home, Error *error);

/* Each runs in the background, where ssh cannot ask for a password. If that fails for a repository
 * on another machine, it offers to try again on the terminal. */
bool sharing_fetch(Editor *editor, Error *error);
/* Commits the saved files of the workspace, and fills the empty `summary`. */
bool sharing_commit(Editor *editor, const char *message, Buffer *summary, Error *error);

#endif
