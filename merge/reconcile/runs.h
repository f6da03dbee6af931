/* The transformation at one node: two sides' runs over the same siblings, compared in one pass. */
#ifndef PLEACH_RECONCILE_RUNS_H
#define PLEACH_RECONCILE_RUNS_H

#include "merge/reconcile/state.h"

/* Two sides' runs in one list. */
void runs_find_followers(Merge *merge, const Runs *runs);
void runs_compare(Merge *merge, const Runs *local, const Runs *remote);
void runs_make_twins(Merge *merge, Node *local, Node *remote, Side shadowed);
/* Of two twins, the later one; in one gap, a choice that does not depend on which side is which. */
Side runs_twin_to_hide(Change *const changes[SIDE_COUNT], const Node *local, const Node *remote);
/* Whether the item is new, and has no twin. */
bool runs_is_own_insertion(const Histories *histories, const Node *item, Side side);
bool runs_are_near_copies(Merge *merge, const List *siblings, const Node *local,
                          const Node *remote);
/* Appends values that are equal for the same moved node, and for new ones that say the same. */
bool runs_list_identities(const Histories *histories, const List *own, Span range, Side side,
                          Hashes *identities);
/* The change that brings the run's first item, or else takes it. */
Change *run_first_change(const Histories *histories, const Run *run);

#endif
