/* The rule for indentation that is content, as in source code. */
#ifndef PLEACH_RECONCILE_LISTINGS_H
#define PLEACH_RECONCILE_LISTINGS_H

#include "merge/reconcile/state.h"

/* `owner` is an open base node that both sides changed. */
void listings_compare_indentation(Merge *merge, Node *owner);

#endif
