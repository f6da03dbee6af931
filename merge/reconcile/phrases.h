/* How near two changes are in running text. */
#ifndef PLEACH_RECONCILE_PHRASES_H
#define PLEACH_RECONCILE_PHRASES_H

#include "merge/reconcile/state.h"

/* Changes that touch in running text, or share a sentence. */
void phrases_find_clashes(Merge *merge);
/* In XML, the block of running text that a node belongs to: a <para>, not the <em> inside it. */
Node *phrases_text_block(Node *node);

#endif
