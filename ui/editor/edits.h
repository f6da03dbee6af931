/* The everyday edits: new lines, deleting, undo, and the clipboard. */
#ifndef PLEACH_EDITOR_EDITS_H
#define PLEACH_EDITOR_EDITS_H

#include "ui/editor/editor.h"

bool edits_paste_text(Editor *editor, Slice text, Error *error);

Action edits_new_line, edits_delete_back, edits_delete_forward, edits_delete_word_back,
    edits_delete_word_forward, edits_undo, edits_redo, edits_cut, edits_copy, edits_paste;

#endif
