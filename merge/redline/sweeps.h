/* Sweeps: one change that was made all over a file, and would bury every other. Private to
 * merge/redline. */
#ifndef PLEACH_REDLINE_SWEEPS_H
#define PLEACH_REDLINE_SWEEPS_H

#include "merge/redline/drafting.h"

/* Puts one amendment first for each change that many repeat. Of those, only the ones that have more
 * to say remain, with that change made in them. The amendments must be in order. */
void sweeps_fold(Drafting *drafting);

#endif
