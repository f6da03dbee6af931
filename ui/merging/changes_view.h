/* Walking through the changes of files, older and newer side by side. */
#ifndef PLEACH_MERGING_CHANGES_VIEW_H
#define PLEACH_MERGING_CHANGES_VIEW_H

#include "merge/redline/redline.h"
#include "ui/editor/action.h"

/* Needs an open terminal, and returns at once if nothing differs. The redlines must have been
 * made with REDLINE_WITH_PANES. */
bool changes_browse(const Redlines *redlines, Error *error);

/* The sheet's uncommitted changes, each of which can be taken back. */
Action changes_show;

#endif
