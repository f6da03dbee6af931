/* Which inferred pairs are sure. */
#ifndef PLEACH_DIFF_DOUBTS_H
#define PLEACH_DIFF_DOUBTS_H

#include "merge/diff/matcher.h"

/* Marks the pairs that are not sure. */
void doubts_mark(Matcher *matcher);

#endif
