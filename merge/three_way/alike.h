/* Whether a conflict is one in name only. */
#ifndef PLEACH_THREE_WAY_ALIKE_H
#define PLEACH_THREE_WAY_ALIKE_H

#include "merge/reconcile/state.h"

/* Whether the two settled results, with the open conflicts taking each side, differ in no more than
 * layout. */
bool alike_either_way(const Merge *merge);

#endif
