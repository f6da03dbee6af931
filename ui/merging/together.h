/* What the commands that involve other people share. */
#ifndef PLEACH_TOGETHER_H
#define PLEACH_TOGETHER_H

#include "ui/editor/editor.h"

/* Refuses a file that has nobody to work with. */
bool find_home(Editor *editor, Home *home, Error *error);

/* Commits with `message`, or with NULL only fetches, without freezing the screen. */
bool reach_repository(Editor *editor, const char *message, Buffer *summary, Error *error);

/* Saves the sheet, syncs it and takes in the result. */
bool sync_with_peers(Editor *editor, Buffer *summary, bool *has_conflicts, Error *error);

/* Gives each sheet its places, and opens the other files that have some. Adds their number to
 * `summary`. */
bool update_reviews_show(Editor *editor, const UpdateReviews *files, Buffer *summary, Error *error);

#endif
