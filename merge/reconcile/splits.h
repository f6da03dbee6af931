/* The rules for what a split, join or wrap by one side would do to the other's changes. */
#ifndef PLEACH_RECONCILE_SPLITS_H
#define PLEACH_RECONCILE_SPLITS_H

#include "merge/reconcile/state.h"

void splits_find_clashes(Merge *merge);

#endif
