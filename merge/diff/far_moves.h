/* Blocks that moved to another parent, anywhere in the document. */
#ifndef PLEACH_DIFF_FAR_MOVES_H
#define PLEACH_DIFF_FAR_MOVES_H

#include "merge/diff/leftovers.h"

/* Pairs blocks among the leftovers and inside them. */
void far_moves_pair(Matcher *matcher, const Leftovers *base, const Leftovers *other);

#endif
