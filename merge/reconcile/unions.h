/* Two new containers that are one: both sides added the element that their parent holds once, or
 * made the same split. The result has it once, with the items of both, if those do not meet. */
#ifndef PLEACH_RECONCILE_UNIONS_H
#define PLEACH_RECONCILE_UNIONS_H

#include "merge/reconcile/state.h"

/* Makes one of two new containers, if what they hold does not meet. */
bool unions_unite(Merge *merge, Node *local, Node *remote);

#endif
