/* The rule for a change to something that the other side deleted. */
#ifndef PLEACH_RECONCILE_DELETIONS_H
#define PLEACH_RECONCILE_DELETIONS_H

#include "merge/reconcile/state.h"

/* Adds a clash for each change, other than layout, inside a node that the other side deleted. */
void deletions_find_clashes(Merge *merge);

#endif
