/* The rule for a new link to a name that the other side has removed or changed. */
#ifndef PLEACH_RECONCILE_LINKS_H
#define PLEACH_RECONCILE_LINKS_H

#include "merge/reconcile/state.h"

/* For XML only. */
void links_find_clashes(Merge *merge);

#endif
