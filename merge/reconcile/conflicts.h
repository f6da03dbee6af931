/* Grouping clashes into conflicts, and turning choices into cancelled changes. */
#ifndef PLEACH_RECONCILE_CONFLICTS_H
#define PLEACH_RECONCILE_CONFLICTS_H

#include "merge/reconcile/state.h"

bool conflicts_any_open(const Merge *merge);
bool conflicts_group_clashes(Merge *merge);
bool conflicts_add_fault(Merge *merge, Change *local, Change *remote, const Error *fault);
/* Where the local side's changes in them say all that the remote side's do. */
void conflicts_drop_open(Merge *merge);
void conflict_free(Conflict *conflict);
/* Sets every whole's is_cancelled from the locks and choices. */
void conflicts_apply_choices(Merge *merge, Side undecided);
/* The node that CHOICE_BOTH writes twice, or NULL if it only keeps both sides' runs. */
Node *conflict_node_to_double(const Merge *merge, const Conflict *conflict);

Credit conflict_credit_of(const Merge *merge, const Change *whole);
bool conflict_keeps_change(const Change *whole);

#endif
