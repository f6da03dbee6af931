/* Walking through the changes of files, older and newer side by side. */
#ifndef PLEACH_MERGING_CHANGES_VIEW_H
#define PLEACH_MERGING_CHANGES_VIEW_H

#include "ui/editor/editor.h"

/* The redlines must have their sources. */
bool changes_browse(const Redlines *redlines, Error *error);

Action changes_show;

#endif
