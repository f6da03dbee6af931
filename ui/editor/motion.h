/* Moving the cursor and selecting, by keys. */
#ifndef PLEACH_EDITOR_MOTION_H
#define PLEACH_EDITOR_MOTION_H

#include "ui/editor/action.h"

/* Moves the cursor, and extends the selection if editor->selects. */
bool motion_to(Editor *editor, size_t offset, Error *error);

Action motion_left, motion_right, motion_up, motion_down, motion_word_left, motion_word_right,
    motion_home, motion_end, motion_page_up, motion_page_down, motion_top, motion_bottom,
    motion_select_all, motion_go_to, motion_escape;

#endif
