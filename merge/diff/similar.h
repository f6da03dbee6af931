/* Pairing nodes by likeness, in order. */
#ifndef PLEACH_DIFF_SIMILAR_H
#define PLEACH_DIFF_SIMILAR_H

#include "merge/diff/matcher.h"

/* Pairs alike nodes of two sequences, keeping their order. `base_siblings` is NULL if
 * the nodes come from several lists. */
void similar_pair(Matcher *matcher, const List *base_siblings, const Nodes *base,
                  const Nodes *other, Evidence evidence);

/* Whether one of two elements is more like a child of the other than like that. */
bool similar_one_wraps_other(Matcher *matcher, Node *a, Node *b, float likeness);

#endif
