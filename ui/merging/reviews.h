/* Stepping through the places that an update merged, and that deserve a look. */
#ifndef PLEACH_MERGING_REVIEWS_H
#define PLEACH_MERGING_REVIEWS_H

#include "model/support/buffer.h"
#include "ui/editor/action.h"
#include "ui/editor/host.h"

/* Gives each sheet its places, and opens the other files that have some. Adds their number to
 * `summary`. */
bool reviews_show(Editor *editor, const UpdateReviews *files, Buffer *summary, Error *error);

Action reviews_go_to_next, reviews_go_to_previous;

#endif
