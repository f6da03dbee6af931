/* Deciding the conflicts that a file already holds: shared ones, or git's. */
#ifndef PLEACH_MERGING_RESOLVING_H
#define PLEACH_MERGING_RESOLVING_H

#include "ui/editor/action.h"

/* If git has left conflicts in the sheet, offers the split view. */
bool resolving_offer_git_conflicts(Editor *editor, Error *error);

/* Opens the split view on git's conflicts in the sheet if it has some, and else on the shared
 * ones. */
Action resolving_run;

#endif
