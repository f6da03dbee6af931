/* Splits, joins and wraps move the brackets and leave the text as it stands. */
#ifndef PLEACH_RECONCILE_SPLITS_H
#define PLEACH_RECONCILE_SPLITS_H

#include "merge/reconcile/state.h"

/* What a split, join or wrap by one side would do to the other's changes. */
void splits_find_clashes(Merge *merge);

#endif
