/* Who made a change. */
#ifndef PLEACH_RECONCILE_CREDIT_H
#define PLEACH_RECONCILE_CREDIT_H

#include "merge/reconcile/state.h"

/* For a remote compound, the author of the latest version that touched one of its parts, if the
 * request can tell; otherwise the side's author. */
Credit credit_of_change(Merge *merge, const Change *compound);

#endif
