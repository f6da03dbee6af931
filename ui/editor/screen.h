/* The editor's screen: the text, the status line and the hint line. */
#ifndef PLEACH_EDITOR_SCREEN_H
#define PLEACH_EDITOR_SCREEN_H

#include "ui/editor/editor.h"
#include "ui/screen/widgets.h"

/* The screen above the status line, and the part of that which the text has. */
Area screen_work_area(void);
Area screen_text_area(const Editor *editor);
void screen_paint_editor(void *context);
/* The status line alone. */
void screen_paint_status(Editor *editor);
Backdrop screen_backdrop(Editor *editor);

Action screen_keep_tree;

#endif
