/* Syncing with peers from the editor. */
#ifndef PLEACH_MERGING_SYNCING_H
#define PLEACH_MERGING_SYNCING_H

#include "ui/editor/action.h"

/* Saves the sheet, syncs it, takes in the result and tells of it. */
Action syncing_run;

/* The same as a round of live syncing: it passes while there is a draft, and speaks only of trouble
 * or conflicts. Returns whether the screen has changed. */
bool syncing_live(Editor *editor);

#endif
