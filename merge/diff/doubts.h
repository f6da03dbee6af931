/* Which inferred pairs are sure. */
#ifndef PLEACH_DIFF_DOUBTS_H
#define PLEACH_DIFF_DOUBTS_H

#include "merge/diff/matcher.h"

/* Sets MATCH_DOUBTFUL where it is due, in the changed pairs from Matching.inferred on. Their order
 * must be settled. */
void doubts_mark(Matcher *matcher);

#endif
