/* The same attribute, key or id added by both sides, however far apart. */
#ifndef PLEACH_RECONCILE_DUPLICATES_H
#define PLEACH_RECONCILE_DUPLICATES_H

#include "merge/reconcile/state.h"

/* The same thing added twice, far apart. */
void duplicates_find_keys(Merge *merge, const List *base);
void duplicates_find_ids(Merge *merge);

#endif
