/* Running the rules that do not depend on locks and marks, in the order that they need. */
#ifndef PLEACH_RECONCILE_DETECT_H
#define PLEACH_RECONCILE_DETECT_H

#include "merge/reconcile/state.h"

/* Finds the followers, the twins and the clashes in finished histories. */
void detect_clashes(Merge *merge);

#endif
