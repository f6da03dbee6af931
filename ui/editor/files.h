/* Opening, saving and closing files, and keeping up with what others do to them. */
#ifndef PLEACH_EDITOR_FILES_H
#define PLEACH_EDITOR_FILES_H

#include "ui/editor/editor.h"

bool files_open(Editor *editor, const FileToEdit *file, Error *error);
bool files_save_sheet(Editor *editor, Sheet *sheet, Error *error);
/* Takes in a change that another program has made to the file. */
bool files_catch_up_with_disk(Editor *editor, Sheet *sheet, Error *error);
void files_close_sheet(Editor *editor, Sheet *sheet);

Action files_save, files_save_all, files_save_as, files_open_picker, files_next, files_close,
    files_quit, files_suspend;

#endif
