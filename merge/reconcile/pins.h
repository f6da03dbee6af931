/* Locks and marks, which together are called pins. A lock cancels the remote side's changes to its
 * node. A mark makes its node a unit of conflict; see units.h. */
#ifndef PLEACH_RECONCILE_PINS_H
#define PLEACH_RECONCILE_PINS_H

#include "merge/reconcile/state.h"

/* Takes over the request's pins, and finds the nodes that the options' XPaths select. */
bool pins_gather(Merge *merge, Error *error);

/* Notes the pins in the histories, and sets `lock` on the changes that one forbids. */
void pins_apply(Merge *merge);

/* Sets or clears a pin on the node at `offset` in the local text, and takes back all that
 * pins_apply and units_find_clashes noted in the histories. */
void pins_toggle_at(Merge *merge, PinKind kind, size_t offset);

#endif
