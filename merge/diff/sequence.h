/* Matching two sequences of numbers. */
#ifndef PLEACH_DIFF_SEQUENCE_H
#define PLEACH_DIFF_SEQUENCE_H

#include "model/support/array.h"

/* Replaces `matches` by, for each item of `a`, the index of its equal in `b` or NO_OFFSET. The
 * matches form a common subsequence: a longest one, unless finding that would cost too much.
 * False if memory runs out. */
bool sequence_match(const Hashes *a, const Hashes *b, Offsets *matches);

/* Keeps a longest increasing subsequence of `values` and sets the others to NO_OFFSET; those that
 * are NO_OFFSET already take no part. False if memory runs out. */
bool sequence_keep_increasing(Offsets *values);

/* A stretch in which two sequences differ. */
typedef struct {
    Span a, b;
} Hunk;

/* Steps to the next hunk of a matching; `*hunk` is all zeros at first. False after the last. */
bool sequence_next_hunk(const Offsets *matches, size_t b_count, Hunk *hunk);

#endif
