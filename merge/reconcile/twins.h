/* What both sides did alike. Two nodes are twins if each side brought one and the result should
 * have it once. Clashes are about a side's own work: the changes that have no twin. */
#ifndef PLEACH_RECONCILE_TWINS_H
#define PLEACH_RECONCILE_TWINS_H

#include "merge/reconcile/state.h"

/* Makes twins of two nodes. The one of the side `hidden` is left out while the other stands. */
void twins_make(Merge *merge, Node *local, Node *remote, Side hidden);

/* Of two twins, the later one; in one gap, a choice that does not depend on which side is which. */
Side twins_side_to_hide(Change *const changes[SIDE_COUNT], const Node *local, const Node *remote);

/* Appends values that are equal for the same moved node, and for new ones that say the same. False
 * if memory runs out. */
bool twins_list_identities(const Histories *histories, const List *own, Span range, Side side,
                           Hashes *identities);

/* Whether the side's item is new, and has no twin. */
bool twins_is_own_insertion(const Histories *histories, const Node *item, Side side);

/* Whether the side's node, or a new node around it, has a twin. */
bool twins_arrives_with_twin(const Histories *histories, const Node *node, Side side);

/* Whether live changes of the other side do all that this compound does. */
bool twins_make_same_change(const Histories *histories, const Change *compound);

/* Whether a part is more than layout, and only its side has made its compound. */
bool twins_is_own_work(const Histories *histories, const Change *part);

#endif
