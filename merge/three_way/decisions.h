/* A person's decisions in a form that outlives the merge, so that leaving the view loses none. */
#ifndef PLEACH_THREE_WAY_DECISIONS_H
#define PLEACH_THREE_WAY_DECISIONS_H

#include "merge/request/request.h"

/* Equal for merges of one base with one remote version. */
uint64_t merge_identity(const Merge *merge);

typedef enum { DECIDED_BY_PERSON, DECIDED_IN_ANY_WAY } Decided;

/* Appends each decided conflict's choice and hand edit, under a hash of its changes. */
void merge_save_decisions(const Merge *merge, Decided which, Buffer *out);

/* Makes those decisions again for open conflicts with the same changes; others are passed over. If
 * memory runs out, the next call that needs the result fails. */
void merge_load_decisions(Merge *merge, Slice saved);

#endif
