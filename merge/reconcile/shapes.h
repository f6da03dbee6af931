/* The rule for a new item in a form that the other side has given up. */
#ifndef PLEACH_RECONCILE_SHAPES_H
#define PLEACH_RECONCILE_SHAPES_H

#include "merge/reconcile/state.h"

/* `owner` is an open base node that both sides changed. */
void shapes_compare(Merge *merge, Node *owner);

#endif
