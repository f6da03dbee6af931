/* From nodes or lines to tokens. Private to merge/redline. */
#ifndef PLEACH_REDLINE_TOKENIZE_H
#define PLEACH_REDLINE_TOKENIZE_H

#include "merge/redline/blocks.h"
#include "merge/redline/tokens.h"

/* How much of the nodes to take. The last two are for one open element. */
typedef enum { EXTENT_ALL, EXTENT_START_TAG, EXTENT_TAGS } Extent;

/* Fills empty tokens for both versions. Attributes come in the newer one's order. A lack of memory
 * sets Tokens.failed or Matching.failed. */
void tokenize_nodes(Tokens tokens[AGE_COUNT], Matching *matching, const Siblings nodes[AGE_COUNT],
                    Extent extent);

/* Fills empty tokens with lines in which all white space counts. */
void tokenize_lines(Tokens *tokens, Slice lines);

#endif
