/* Two texts compared line by line. A line's end is part of it. */
#ifndef PLEACH_DIFF_LINES_H
#define PLEACH_DIFF_LINES_H

#include "merge/diff/sequence.h"

/* Release with line_diff_free whether or not line_diff_init succeeds. */
typedef struct {
    Offsets starts[2]; /* one more than there are lines */
    Offsets matches;   /* as from sequence_match */
} LineDiff;

/* False if memory runs out. */
bool line_diff_init(LineDiff *diff, Slice a, Slice b);
void line_diff_free(LineDiff *diff);

/* Steps `hunk`, which is all zeros at first, to the next lines that differ, and gives their bytes.
 */
bool line_diff_next(const LineDiff *diff, Hunk *hunk, Span *a, Span *b);

#endif
