/* Indentation that is content. A line means something by how deep it stands among the others, so a
 * new line beside one whose depth the other side changed may have landed in another block. */
#ifndef PLEACH_RECONCILE_LISTINGS_H
#define PLEACH_RECONCILE_LISTINGS_H

#include "merge/reconcile/state.h"

/* Indentation that is content. */
void listings_compare_indentation(Merge *merge, Node *owner);

#endif
