/* What the commands that involve other people share. */
#ifndef PLEACH_TOGETHER_H
#define PLEACH_TOGETHER_H

#include "merge/report.h"
#include "ui/editor/editor.h"

/* Refuses a file that has nobody to work with. */
bool find_home(Editor *editor, Home *home, Error *error);

/* Commits with `message`, or with NULL only fetches, without freezing the screen. */
bool reach_repository(Editor *editor, const char *message, Buffer *summary, Error *error);

/* Saves the sheet, syncs it and takes in the result. */
bool sync_with_peers(Editor *editor, Buffer *summary, Error *error);

typedef struct {
    Buffer path;
    Reviews reviews;
} FileReviews;
typedef ARRAY(FileReviews) UpdateReviews;

/* The places that deserve a look after an update. Its merges borrow the sheets' texts, so this
 * comes before a sheet changes. Call update_reviews_free whether or not it succeeds. */
bool update_reviews_list(const Host *host, UpdateReviews *files, Error *error);

/* Gives each sheet its places, and opens the other files that have some. Adds their number to
 * `summary`. */
bool update_reviews_show(Editor *editor, const UpdateReviews *files, Buffer *summary, Error *error);
void update_reviews_free(UpdateReviews *files);

#endif
