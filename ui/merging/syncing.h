/* Syncing with peers from the editor. */
#ifndef PLEACH_MERGING_SYNCING_H
#define PLEACH_MERGING_SYNCING_H

#include "ui/editor/editor.h"

/* One round of live syncing; returns whether the screen has changed. */
bool syncing_live(Editor *editor);

/* Saves the sheet, syncs it and takes in the result. */
bool syncing_with_peers(Editor *editor, Buffer *summary, bool *has_conflicts, Error *error);

#endif
