/* A new item in a form that the other side has given up: a row or cell of a table whose columns
 * changed, or an element among namesakes that were all renamed. */
#ifndef PLEACH_RECONCILE_SHAPES_H
#define PLEACH_RECONCILE_SHAPES_H

#include "merge/reconcile/state.h"

/* New items in a form that the other side has given up. */
void shapes_compare(Merge *merge, Node *owner);

#endif
