/* The rule for elements that their parent holds once, such as a title or a property. */
#ifndef PLEACH_RECONCILE_SINGLES_H
#define PLEACH_RECONCILE_SINGLES_H

#include "merge/reconcile/state.h"

/* Whether two new namesakes are rivals for the one place that their parent has. */
bool singles_are_rivals(Merge *merge, const List *siblings, const Node *local, const Node *remote);

/* Whether a rule or custom says that an element has namesakes. */
bool singles_is_repeatable(const Node *node);

/* `base` is the content of an element that both sides changed. */
void singles_find_rivals(Merge *merge, const List *base);

#endif
