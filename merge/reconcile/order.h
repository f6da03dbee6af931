/* The rules for the order of one list. */
#ifndef PLEACH_RECONCILE_ORDER_H
#define PLEACH_RECONCILE_ORDER_H

#include "merge/reconcile/state.h"

/* Of two runs in one gap, sets `goes_first` on the one that must, if either. */
void order_runs(const Histories *histories, Run *local, Run *remote);

/* Finds the clashes over the order of the content of an open base node that both sides changed. */
void order_compare(Merge *merge, Node *owner);

/* Whether a move says no more than that its list has another order. */
bool order_is_mere_reordering(const Histories *histories, const Node *base, Side side);

#endif
