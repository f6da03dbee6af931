/* What inference does in a large document, so that it need not weigh every word. */
#ifndef PLEACH_DIFF_SHORTCUTS_H
#define PLEACH_DIFF_SHORTCUTS_H

#include "merge/diff/matcher.h"

/* Pairs the free siblings that are plainly copies of each other, and drops them from the arrays. */
void shortcuts_pair_near_copies(Matcher *matcher, const List *base_siblings, Nodes *base,
                                Nodes *other);

/* Pairs two free nodes and leaves them closed, if the matching and their difference allow that.
 * Returns whether they do. */
bool shortcuts_pair_closed(Matcher *matcher, Node *base, Node *other);

#endif
