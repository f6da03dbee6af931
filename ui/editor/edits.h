/* The everyday edits: new lines, deleting, undo and redo. */
#ifndef PLEACH_EDITOR_EDITS_H
#define PLEACH_EDITOR_EDITS_H

#include "ui/editor/action.h"

Action edits_new_line, edits_delete_back, edits_delete_forward, edits_delete_word_back,
    edits_delete_word_forward, edits_undo, edits_redo;

#endif
