/* Making one of two new containers. */
#ifndef PLEACH_RECONCILE_UNIONS_H
#define PLEACH_RECONCILE_UNIONS_H

#include "merge/reconcile/state.h"

/* Makes united twins of two new nodes, if their tags agree and what they hold does not meet.
 * Otherwise false, with nothing changed. */
bool unions_unite(Merge *merge, Node *local, Node *remote);

#endif
