/* The line that tells the file, the cursor's path in it, and how the file stands. */
#ifndef PLEACH_EDITOR_STATUS_LINE_H
#define PLEACH_EDITOR_STATUS_LINE_H

#include "ui/editor/action.h"

/* Paints the last row but one. */
void status_line_paint(Editor *editor);

#endif
