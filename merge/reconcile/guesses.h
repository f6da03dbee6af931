/* A doubtful pair costs nothing until the other side changes that node. */
#ifndef PLEACH_RECONCILE_GUESSES_H
#define PLEACH_RECONCILE_GUESSES_H

#include "merge/reconcile/state.h"

/* Changes to a node that the other side's matching is not sure of. */
void guesses_find_clashes(Merge *merge);

#endif
