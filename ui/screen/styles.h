/* From styles to the terminal's attributes. Private to ui/screen. */
#ifndef PLEACH_STYLES_H
#define PLEACH_STYLES_H

#include "ui/screen/paint.h"

void styles_define(const Strings *colours);
void style_use(Style style);

/* Appends the escape sequence that sets the background of a style, for what is drawn past curses.
 */
void style_add_sequence(Style style, Buffer *out);

#endif
