/* Keeping up with what other programs do to an open file. */
#ifndef PLEACH_EDITOR_DISK_CHANGES_H
#define PLEACH_EDITOR_DISK_CHANGES_H

#include "ui/editor/action.h"
#include "ui/editor/sheet.h"

/* Takes in a change to the file, if there is one: by reading it again, or by merging it with
 * unsaved edits. Conflicts open the split view, and leaving that is an ERROR_REFUSED. A file that
 * is gone is no change. */
bool disk_changes_take_in(Editor *editor, Sheet *sheet, Error *error);

#endif
