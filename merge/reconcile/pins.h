/* Locks, marks and units: the places where a person asked for more than the default rules. */
#ifndef PLEACH_RECONCILE_PINS_H
#define PLEACH_RECONCILE_PINS_H

#include "merge/reconcile/state.h"

/* Cancels what locks forbid, and finds clashes in marked nodes and units. */
bool pins_gather(Merge *merge, Error *error);
void pins_apply(Merge *merge);
/* Sets or clears a pin, and takes back all that pins_apply and pins_clash_in_units noted. */
void pins_toggle_at(Merge *merge, PinKind kind, size_t offset);
void pins_clash_in_units(Merge *merge);

/* Fails if one of the options' XPaths is not among `matches`. */
bool pins_check_xpaths_matched(const MergeOptions *options, const Offsets matches[PIN_KIND_COUNT],
                               Error *error);

#endif
