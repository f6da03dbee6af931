/* One author retypes a phrase, and the other changes a word of it to the same effect. */
#ifndef PLEACH_RECONCILE_REWRITES_H
#define PLEACH_RECONCILE_REWRITES_H

#include "merge/diff/matching.h"

/* Where `own` replaces some words, and `rival` arrives at the same words between the same
 * neighbours, makes `rival` replace them too, so that the merge sees one change made twice. */
void rewrites_align_equal(const Matching *own, Matching *rival);

#endif
