/* The rules by which a change of one side meets a change of the other. */
#ifndef PLEACH_RECONCILE_CLASHES_H
#define PLEACH_RECONCILE_CLASHES_H

#include "merge/reconcile/state.h"

/* The rules by which two changes meet. */
void clash_add(Merge *merge, Change *a, Change *b, Reason reason, Node *node);
/* Adds a clash with all that the other side alone has changed inside `node`. Returns the first of
 * those changes, or NULL. */
Change *clash_within(Merge *merge, Change *change, Node *node, Reason reason);
/* Makes one conflict of all that either side alone has changed inside `node`, if both have. */
void clash_all_within(Merge *merge, Node *node, Reason reason);
void clashes_find(Merge *merge);
/* Whether live changes of the other side do all that this whole does. */
bool clash_is_made_by_both(const Histories *histories, const Change *whole);
/* Whether a change is more than layout, and only its side has made it. */
bool clash_is_own_work(const Histories *histories, const Change *part);
/* Cancels moves until no node would lie inside itself. */
void clashes_break_cycles(Merge *merge);

#endif
