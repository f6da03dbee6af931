/* The lines of both files that are shown beside an amendment. Private to merge/redline. */
#ifndef PLEACH_REDLINE_EXCERPTS_H
#define PLEACH_REDLINE_EXCERPTS_H

#include "merge/redline/drafting.h"

/* Sets each amendment's `sources` to its lines and a few around them. */
void excerpts_keep_sources(Drafting *drafting);

/* The same, but with only as much around it as both versions have, so that the two differ in this
 * amendment alone. */
void excerpts_keep_panes(Drafting *drafting);

#endif
