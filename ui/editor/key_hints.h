/* The keys that matter most where the cursor is, as they are bound. */
#ifndef PLEACH_EDITOR_KEY_HINTS_H
#define PLEACH_EDITOR_KEY_HINTS_H

#include "ui/editor/action.h"
#include "ui/screen/paint.h"

void key_hints_paint(Editor *editor, Pen pen);

#endif
