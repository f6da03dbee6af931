/* The wording of conflicts. */
#ifndef PLEACH_THREE_WAY_REASONS_H
#define PLEACH_THREE_WAY_REASONS_H

#include "merge/reconcile/state.h"

/* Appends a phrase such as: both changed the same words. */
void reasons_describe(Merge *merge, const Conflict *conflict, Buffer *out);

#endif
