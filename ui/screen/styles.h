/* From styles to the terminal's attributes. Private to ui/screen. */
#ifndef PLEACH_SCREEN_STYLES_H
#define PLEACH_SCREEN_STYLES_H

#include "model/support/buffer.h"
#include "ui/screen/paint.h"

void styles_define(const Strings *colours);
void style_use(Style style);

/* Appends the escape sequence that sets the background of a style, for what is drawn past curses.
 */
void style_add_sequence(Style style, Buffer *out);

/* Whether "name = description" is a style's, as in "comment = green italic". */
bool style_check_colour(const char *name, const char *description, Error *error);

#endif
