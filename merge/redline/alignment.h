/* Which tokens of two versions differ, in pieces that read well. Private to merge/redline. */
#ifndef PLEACH_REDLINE_ALIGNMENT_H
#define PLEACH_REDLINE_ALIGNMENT_H

#include "merge/diff/sequence.h"
#include "merge/redline/tokens.h"

/* In order. One with no tokens stands for the white space before the token at its place. */
typedef ARRAY(Hunk) Hunks;

/* Fills empty hunks. False if memory strokes out. */
bool alignment_find(const Tokens tokens[AGE_COUNT], Hunks *hunks);

/* The white space that is shown before a token, or after the last. */
Slice tokens_gap(const Tokens *tokens, size_t index);
/* From the start of one token to the end of another. */
Slice tokens_text(const Tokens *tokens, Span range);

#endif
