/* From styles to the terminal's attributes, and the words in which the configuration describes
 * them. */
#ifndef PLEACH_SCREEN_STYLES_H
#define PLEACH_SCREEN_STYLES_H

#include "model/support/buffer.h"
#include "ui/screen/paint.h"

/* For paint_init. Where there are no colours, or NO_COLOR is set, `colours` is ignored. */
void styles_define(const Strings *colours);
/* Sets what curses draws with from here on. */
void style_use(Style style);

/* Appends the escape sequence that sets the background of a style, for what is drawn
 * past curses. */
void style_add_sequence(Style style, Buffer *out);

/* Whether "name = description" is a style's, as in "comment = green italic". */
bool style_check_colour(const char *name, const char *description, Error *error);

#endif
