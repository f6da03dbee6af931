/* Matching the children of one pair of nodes. */
#ifndef PLEACH_DIFF_SIBLINGS_H
#define PLEACH_DIFF_SIBLINGS_H

#include "merge/diff/matcher.h"

/* Matches the children of a changed pair. */
void siblings_align_children(Matcher *matcher, Node *base);
/* Pairs what is left between stable children. */
void siblings_align_leftovers(Matcher *matcher, Node *base, Evidence evidence);

#endif
