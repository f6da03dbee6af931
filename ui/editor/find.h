/* Find as you type, and replace. */
#ifndef PLEACH_EDITOR_FIND_H
#define PLEACH_EDITOR_FIND_H

#include "ui/editor/editor.h"

void find_visible(void *context, Span visible, Spans *found);

Action find_ask, find_in_book, find_next, find_previous, find_replace;

#endif
