/* Doubt about a pair whose old words stand unchanged in another node, or whose new ones did. */
#ifndef PLEACH_DIFF_WORDINGS_H
#define PLEACH_DIFF_WORDINGS_H

#include "merge/diff/matching.h"

/* Marks such pairs of an inferred matching. A lack of memory sets Matching.failed. */
void wordings_doubt_exchanges(Matching *matching);

#endif
