/* Text that was moved and reworded at once can be past recognising, and then looks deleted in one
 * place and new in another. */
#ifndef PLEACH_RECONCILE_REWORDINGS_H
#define PLEACH_RECONCILE_REWORDINGS_H

#include "merge/reconcile/state.h"

/* What seems new, and may be what the other side deleted or moved. */
void rewordings_find_clashes(Merge *merge);

#endif
