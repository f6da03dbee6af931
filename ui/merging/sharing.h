/* What the commands that involve other people share. */
#ifndef PLEACH_MERGING_SHARING_H
#define PLEACH_MERGING_SHARING_H

#include "ui/editor/editor.h"

/* Refuses a file that has nobody to work with. */
bool sharing_find_home(Editor *editor, Home *home, Error *error);

/* Commits with `message`, or with NULL only fetches, without freezing the screen. */
bool sharing_reach_repository(Editor *editor, const char *message, Buffer *summary, Error *error);

#endif
