/* The stage of matching for edits that nobody recorded. */
#ifndef PLEACH_DIFF_INFERRED_H
#define PLEACH_DIFF_INFERRED_H

#include "merge/diff/keys.h"
#include "merge/diff/matching.h"

/* Completes a new matching by what the two trees look like, or goes on in the pairs that were
 * reopened since. Fails only when memory runs out. */
bool inferred_match(Matching *matching, Keys *keys);

#endif
