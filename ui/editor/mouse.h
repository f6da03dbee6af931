/* Clicking, dragging and scrolling in the text. */
#ifndef PLEACH_EDITOR_MOUSE_H
#define PLEACH_EDITOR_MOUSE_H

#include "ui/editor/action.h"

/* Acts on the last K_MOUSE. */
Action mouse_handle;

#endif
