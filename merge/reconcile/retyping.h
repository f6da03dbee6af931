/* Seeing one change where two authors reached the same words in different ways. */
#ifndef PLEACH_RECONCILE_RETYPING_H
#define PLEACH_RECONCILE_RETYPING_H

#include "merge/diff/matching.h"

/* Where `own` replaces some words, and `rival` arrives at the same words between the same
 * neighbours, makes `rival` replace them too, so that the merge sees one change made twice. */
void retyping_align(const Matching *own, Matching *rival);

#endif
