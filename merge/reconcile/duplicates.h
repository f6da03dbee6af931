/* The rule for one attribute, key or id that both sides added, however far apart. */
#ifndef PLEACH_RECONCILE_DUPLICATES_H
#define PLEACH_RECONCILE_DUPLICATES_H

#include "merge/reconcile/state.h"

/* Attributes that give an element a name by which others may refer to it. */
#define NAMING_WORDS "id Id ID ident name Name key Key keys label anchor slug alias handle code"

/* Among the items of one list, whose owner both sides changed. */
void duplicates_find_keys(Merge *merge, const List *base);

/* In all of an XML document. */
void duplicates_find_ids(Merge *merge);

#endif
