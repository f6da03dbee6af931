/* Which items a list of the result has, and in what order. */
#ifndef PLEACH_RECONCILE_PLAN_H
#define PLEACH_RECONCILE_PLAN_H

#include "merge/reconcile/versions.h"

typedef struct {
    NodeVersions nodes;
    Version source; /* the base for every node that it has, else the side that is written */
} Planned;

typedef ARRAY(Planned) Plan;

/* Appends the items of one list of `container`, given the live changes. `first` is the side whose
 * run goes first in a gap. False if memory runs out. */
bool plan_list(const Histories *histories, const Planned *container, ListKind kind, Side first,
               Plan *plan);

/* Whether the item must be put together from its parts; otherwise its source's bytes will do. */
bool plan_descends(const Histories *histories, const Planned *planned);

/* The new node that this one is united with, while both stand; else NULL. */
Node *plan_united(const Histories *histories, const Planned *planned);

#endif
