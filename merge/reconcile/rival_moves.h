/* The rule for a node that one side moved, and the other moved too or deleted. */
#ifndef PLEACH_RECONCILE_RIVAL_MOVES_H
#define PLEACH_RECONCILE_RIVAL_MOVES_H

#include "merge/reconcile/state.h"

/* `node` is a base node that at least one side moved. */
void rival_moves_compare(Merge *merge, Node *node);

#endif
