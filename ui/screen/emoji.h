/* Emoji that are joined or modified. Terminals disagree on how wide they are, and curses knows only
 * the sum of their parts. Private to ui/screen. */
#ifndef PLEACH_SCREEN_EMOJI_H
#define PLEACH_SCREEN_EMOJI_H

#include "ui/screen/paint.h"

/* Whether a character makes one emoji with that before it. */
bool emoji_joins(uint32_t code);

/* The width of a grapheme that this terminal draws as one emoji; 0 if curses has it right. */
int emoji_width(Slice grapheme);

/* For each screen: begin, paint each such grapheme, prepare, refresh, show. */
void emoji_begin(void);
void emoji_paint(int row, int column, Slice grapheme, Style style);
void emoji_prepare(void);
void emoji_show(void);

#endif
