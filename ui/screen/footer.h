/* The last rows of a screen: hints on its keys, or a message. */
#ifndef PLEACH_SCREEN_FOOTER_H
#define PLEACH_SCREEN_FOOTER_H

#include "ui/screen/paint.h"

/* `hints` is pairs of "key meaning" separated by two spaces; the keys are stressed. Pairs that do
 * not fit are left out. */
void footer_paint_hints(Pen pen, const char *hints);

/* Wraps a message over a few rows that end with `last_row`. Returns the first of them. */
int footer_paint_message(int last_row, const char *message, Style style);

/* Ends the screen with the message or, if that is empty, with the hints. */
void footer_paint(const char *message, Style style, const char *hints);

#endif
