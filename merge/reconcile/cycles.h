/* The rule for moves that would put a node inside itself. */
#ifndef PLEACH_RECONCILE_CYCLES_H
#define PLEACH_RECONCILE_CYCLES_H

#include "merge/reconcile/state.h"

/* Adds a clash if moves of both sides would put this moved base node inside itself. */
void cycles_find_clash(Merge *merge, Node *node);

/* Cancels moves until no node would lie inside itself. Needed after any change to what is
 * cancelled, since half of one side's moves can form a cycle too. */
void cycles_break(Merge *merge);

#endif
