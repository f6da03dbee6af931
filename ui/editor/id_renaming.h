/* Renaming an id together with the links to it, in all files of the book. */
#ifndef PLEACH_EDITOR_ID_RENAMING_H
#define PLEACH_EDITOR_ID_RENAMING_H

#include "ui/editor/action.h"

/* If the cursor is in an id or a link to one, sets `*is_id`, asks for a new name, and offers to
 * write that into all links too. The other files are opened and left unsaved. */
bool id_renaming_run(Editor *editor, bool *is_id, Error *error);

#endif
