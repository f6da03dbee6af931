/* The matching says which blocks are which, and where they went. Below the paragraph it is too
 * fine for a reader, so each changed paragraph or record is compared anew, as tokens. */
#ifndef PLEACH_REDLINE_BY_NODES_H
#define PLEACH_REDLINE_BY_NODES_H

#include "merge/redline/strokes.h"

/* Along the matching. */
void amendments_by_nodes(Drafting *drafting);

#endif
