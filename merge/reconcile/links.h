/* A new link to a name that the other side has removed or changed. */
#ifndef PLEACH_RECONCILE_LINKS_H
#define PLEACH_RECONCILE_LINKS_H

#include "merge/reconcile/state.h"

/* A new link to what the other side took away. */
void links_find_clashes(Merge *merge);

#endif
