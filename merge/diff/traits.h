/* Pairing siblings that were edited and also sorted or renumbered. */
#ifndef PLEACH_DIFF_TRAITS_H
#define PLEACH_DIFF_TRAITS_H

#include "merge/diff/matcher.h"

/* Pairs siblings by the words that only they share, in any order, and drops them from the arrays.
 */
void traits_pair(Matcher *matcher, const List *base_siblings, Nodes *base, Nodes *other);

#endif
