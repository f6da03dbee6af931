/* Opening, saving and closing files. */
#ifndef PLEACH_EDITOR_FILES_H
#define PLEACH_EDITOR_FILES_H

#include "ui/editor/action.h"
#include "ui/editor/session.h"
#include "ui/editor/sheet.h"

/* Shows the file, in the sheet that it has or a new one. A file that is not there yet is no
 * failure. It may ask about unsaved work or conflicts; trouble with those is only shown. */
bool files_open(Editor *editor, const FileToEdit *file, Error *error);
/* Merges with the disk first if that has changed. After a failure this sheet is the one shown. */
bool files_save_sheet(Editor *editor, Sheet *sheet, Error *error);

Action files_save, files_save_all, files_save_as, files_open_picker, files_next, files_close,
    files_quit;

#endif
