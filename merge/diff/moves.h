/* Finding partners for nodes that have changed their parent. */
#ifndef PLEACH_DIFF_MOVES_H
#define PLEACH_DIFF_MOVES_H

#include "merge/diff/matcher.h"

/* Finds wraps, unwraps, splits and joins, then moves over any distance. */
void moves_match(Matcher *matcher);

#endif
