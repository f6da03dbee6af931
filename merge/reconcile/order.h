/* The order of one list. A result must keep two siblings as both sides have them, or as the one
 * side that changed their order has; and a new item needs a place that its author would know. */
#ifndef PLEACH_RECONCILE_ORDER_H
#define PLEACH_RECONCILE_ORDER_H

#include "merge/reconcile/state.h"

/* Which run of one gap goes first, and where no order would do for both sides. */
void order_runs(const Histories *histories, Run *local, Run *remote);
void order_compare(Merge *merge, Node *owner);
/* Whether a move says no more than that its list has another order. */
bool order_is_mere_reordering(const Histories *histories, const Node *base, Side side);

#endif
