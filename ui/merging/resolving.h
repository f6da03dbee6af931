/* Deciding the conflicts that a file already holds: shared ones, or git's. */
#ifndef PLEACH_MERGING_RESOLVING_H
#define PLEACH_MERGING_RESOLVING_H

#include "ui/editor/editor.h"

/* If git has left conflicts in the sheet, offers the split view. */
bool resolving_offer_git_conflicts(Editor *editor, Error *error);

Action resolving_run;

#endif
