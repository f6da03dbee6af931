/* The rule for changes that touch in running text, or share a sentence. */
#ifndef PLEACH_RECONCILE_PHRASES_H
#define PLEACH_RECONCILE_PHRASES_H

#include "merge/reconcile/state.h"

/* Adds clashes or remarks, as the unit asks. After pins_apply. */
void phrases_find_clashes(Merge *merge);
/* In XML, the block of running text that a node belongs to: a <para>, not the <em> inside it. NULL
 * if that has no words. */
Node *phrases_text_block(Node *node);

#endif
