/* New items that go along with their neighbours, which the other side has moved. */
#ifndef PLEACH_RECONCILE_FOLLOWERS_H
#define PLEACH_RECONCILE_FOLLOWERS_H

#include "merge/reconcile/state.h"

/* Sets `follows_move` on those of one side's runs in a list that do, and notes each in the history
 * of the node that it follows. */
void followers_find(Merge *merge, const Runs *runs);

#endif
