/* Choosing the white space between two items of the result. It never conflicts. */
#ifndef PLEACH_RECONCILE_GAPS_H
#define PLEACH_RECONCILE_GAPS_H

#include "merge/reconcile/versions.h"

/* Some versions' spellings of one piece of layout. */
typedef struct {
    Slice text[VERSION_COUNT];
    bool has[VERSION_COUNT];
} Spellings;

/* Whether the side's spacing inside the base node `owner`, which may be NULL, still counts. */
bool gaps_spacing_is_live(const Histories *histories, const Node *owner, Side side);

/* The spelling that a side changed; of two, the same one whichever side has it. */
Slice gaps_choose_spelling(const Spellings *spellings);

/* Where both sides broke the same lines of a text anew, lets one side's breaks stand for both. */
void gaps_settle_breaks(const Histories *histories, ListVersions *lists);

/* The gap between `previous` and `next`; NULL stands for that end of the list. It points
 * into the text that it is taken from. */
Slice gaps_choose(const Histories *histories, const ListVersions *lists,
                  const NodeVersions *previous, const NodeVersions *next);

#endif
