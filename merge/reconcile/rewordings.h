/* The rule for text that seems new, and may be what the other side deleted or moved. */
#ifndef PLEACH_RECONCILE_REWORDINGS_H
#define PLEACH_RECONCILE_REWORDINGS_H

#include "merge/reconcile/state.h"

/* After all other rules, since it asks which deletions are in a clash. */
void rewordings_find_clashes(Merge *merge);

#endif
