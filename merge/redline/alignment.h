/* Which tokens of two versions differ, in pieces that read well. Private to merge/redline. */
#ifndef PLEACH_REDLINE_ALIGNMENT_H
#define PLEACH_REDLINE_ALIGNMENT_H

#include "merge/diff/sequence.h"
#include "merge/redline/tokens.h"

/* In order. One with no tokens stands for the white space before the token at its place. */
typedef ARRAY(Hunk) Hunks;

/* Fills empty hunks. False if memory runs out, or did for the tokens. */
bool alignment_find(const Tokens tokens[AGE_COUNT], Hunks *hunks);

#endif
