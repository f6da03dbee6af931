/* A rename all over a file would bury every other change. So a change that many amendments repeat
 * is told once, and only those that have more to say remain, with that change made in them. */
#ifndef PLEACH_REDLINE_SWEEPS_H
#define PLEACH_REDLINE_SWEEPS_H

#include "merge/redline/strokes.h"

/* Puts one amendment in the place of all that repeat one change. They must be in order.
 */
void amendments_fold_sweeps(Drafting *drafting);

#endif
