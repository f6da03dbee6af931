/* The ways of finding a redline's amendments. Private to merge/redline. */
#ifndef PLEACH_REDLINE_AMENDMENTS_H
#define PLEACH_REDLINE_AMENDMENTS_H

#include "merge/redline/strokes.h"

/* by_nodes.c: along the matching. */
void amendments_by_nodes(Drafting *drafting);
/* by_lines.c: for source files, and for XML that is not well-formed. */
void amendments_by_lines(Drafting *drafting);
/* sweeps.c: puts one amendment in the place of all that repeat one change. They must be in order.
 */
void amendments_fold_sweeps(Drafting *drafting);

/* redline.c: appends an edit to the last amendment's reversals, if they are wanted. */
void amendments_add_reversal(Drafting *drafting, Span place, Slice text);

#endif
