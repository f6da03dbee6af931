/* Moving through a list that is longer than its place on the screen. */
#ifndef PLEACH_SCREEN_SCROLLING_H
#define PLEACH_SCREEN_SCROLLING_H

#include "ui/screen/keys.h"

enum { WHEEL_ROWS = 3 };

/* Moves an index among `count` by an arrow, page, Home, End or wheel key, and returns whether it
 * was one. `page` is the number of rows shown. */
bool scrolling_move(Key key, size_t count, int page, size_t *index);

/* Moves `*top` just enough to show `index`. */
void scrolling_keep_in_view(size_t index, int height, size_t *top);

#endif
