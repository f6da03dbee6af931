/* Matching the children of one pair of nodes. */
#ifndef PLEACH_DIFF_SIBLINGS_H
#define PLEACH_DIFF_SIBLINGS_H

#include "merge/diff/matcher.h"

/* Matches the children of every changed pair that has not had its turn, and of the pairs that this
 * makes. Those with children left over join Matcher.unsettled. */
void siblings_align_pending(Matcher *matcher);

/* Pairs what is left between the stable children of `base` and of its partner. */
void siblings_align_leftovers(Matcher *matcher, Node *base, Evidence evidence);

#endif
