/* The rule for two edits of one word, name or value. */
#ifndef PLEACH_RECONCILE_EDITS_H
#define PLEACH_RECONCILE_EDITS_H

#include "merge/reconcile/state.h"

/* If both sides edited the base node, makes the edits twins or a clash, unless they merge. */
void edits_compare(Merge *merge, Node *node);

#endif
