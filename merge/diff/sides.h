/* Matching both sides of a merge with its base: on two cores, and no deeper than the merge needs.
 */
#ifndef PLEACH_DIFF_SIDES_H
#define PLEACH_DIFF_SIDES_H

#include "merge/diff/diff.h"

typedef enum {
    DEPTH_FULL,
    /* Pairs that one side has changed, far from all that the other has, may be left closed. */
    DEPTH_WHERE_SIDES_MEET,
} MatchDepth;

/* Makes both matchings, which the caller frees in any case; fails only for lack of memory. `trees`
 * are the sides', then the base. A lineage may be NULL. */
bool sides_match(Matching matchings[SIDE_COUNT], Tree trees[SIDE_COUNT + 1],
                 const Lineage *const lineages[SIDE_COUNT], Keys *keys, MatchDepth depth);

#endif
