/* Clashes that a person asked for: changes by both sides anywhere in one marked node or unit. */
#ifndef PLEACH_RECONCILE_UNITS_H
#define PLEACH_RECONCILE_UNITS_H

#include "merge/reconcile/state.h"

/* After pins_apply. With the request's regions, each of those is a unit too. Sentences in XML and
 * phrases are no nodes, and are left to phrases.h. */
void units_find_clashes(Merge *merge);

#endif
