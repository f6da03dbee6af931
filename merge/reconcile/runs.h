/* The rule for two sides' runs over the same siblings. */
#ifndef PLEACH_RECONCILE_RUNS_H
#define PLEACH_RECONCILE_RUNS_H

#include "merge/reconcile/state.h"

/* Finds the twins and clashes among runs that overlap or touch, and which goes first in a gap. */
void runs_compare(Merge *merge, const Runs *local, const Runs *remote);

/* Whether two new nodes are so alike, for nodes among `siblings`, that they may be one thing. */
bool runs_are_near_copies(Merge *merge, const List *siblings, const Node *local,
                          const Node *remote);

#endif
