/* The editor's screen as a whole: what goes where, and the commands that change how it is shown. */
#ifndef PLEACH_EDITOR_SCREEN_H
#define PLEACH_EDITOR_SCREEN_H

#include "ui/editor/action.h"
#include "ui/screen/paint.h"

/* The screen above the status line, and the part of that which the text has. */
Area screen_work_area(void);
Area screen_text_area(const Editor *editor);

/* Paints all of it, with the editor as `context`, and sets editor->cursor. paint_end shows it. */
void screen_paint_editor(void *context);
Backdrop screen_backdrop(Editor *editor);

Action screen_keep_tree, screen_toggle_wrap, screen_redraw, screen_suspend;

#endif
