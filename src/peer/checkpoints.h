/* Checkpoints: batches that hold a whole text, so that those before them can go. */
#ifndef PLEACH_PEER_CHECKPOINTS_H
#define PLEACH_PEER_CHECKPOINTS_H

#include "src/peer/site.h"

/* The order in which all sites prefer versions: more edits first. Among texts with the same edits
 * it is arbitrary, but that a checkpoint comes before what it replaces. */
bool checkpoint_outranks(const Held *held, const Held *other);
/* The first in that order with exactly these edits, or NULL. */
const Held *checkpoint_preferred(const Site *site, const StateVector *edits);

/* The first checkpoint in that order that has no edits but these, or with NULL any. May be NULL. */
const Held *checkpoint_best(const Site *site, const StateVector *edits);
/* Raises `replaced` to all that such checkpoints replace. False if memory runs out. */
bool checkpoints_add_replaced(const Site *site, const StateVector *edits, StateVector *replaced);

/* Replaces `replaced` by what a checkpoint with these edits would replace. */
bool checkpoint_reach(const Site *site, const StateVector *edits, StateVector *replaced,
                      Error *error);
/* Inside a transaction. */
bool checkpoint_write(Site *site, const PeerVersion *version, Slice text, Error *error);

#endif
