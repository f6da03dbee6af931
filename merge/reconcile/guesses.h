/* The rule for a change to a node that the other side's matching is not sure of. */
#ifndef PLEACH_RECONCILE_GUESSES_H
#define PLEACH_RECONCILE_GUESSES_H

#include "merge/reconcile/state.h"

void guesses_find_clashes(Merge *merge);

#endif
