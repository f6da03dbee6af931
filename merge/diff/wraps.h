/* Nodes that stayed in their place in the text while the tags or breaks around them changed:
 * wraps, unwraps, splits and joins. */
#ifndef PLEACH_DIFF_WRAPS_H
#define PLEACH_DIFF_WRAPS_H

#include "merge/diff/leftovers.h"

/* Both mark their pairs MATCH_REBRACKETED. */
void wraps_pair_blocks(Matcher *matcher, const Leftovers *base, const Leftovers *other);
void wraps_pair_words(Matcher *matcher, const Leftovers *base, const Leftovers *other);

#endif
