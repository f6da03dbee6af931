/* A person's edits of the result, kept while choices change. */
#ifndef PLEACH_THREE_WAY_REVISIONS_H
#define PLEACH_THREE_WAY_REVISIONS_H

#include "merge/reconcile/state.h"

/* Points `*text`, a settled result, at that text with the hand edits of all conflicts. Those bytes
 * belong to the merge. */
bool revisions_apply(Merge *merge, Slice *text, Error *error);

#endif
