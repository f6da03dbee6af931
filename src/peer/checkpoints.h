/* Checkpoints: batches that hold a whole text, so that those before them can go. */
#ifndef PLEACH_PEER_CHECKPOINTS_H
#define PLEACH_PEER_CHECKPOINTS_H

#include "src/peer/site_batches.h"

/* The most preferred checkpoint whose text is held, and that has no edits but these; with NULL, of
 * any. NULL if there is none. */
const SiteBatch *checkpoint_best(const Site *site, const StateVector *edits);
/* Raises `replaced` to all that is replaced by checkpoints within these edits, or with NULL by any.
 * False if memory runs out. */
bool checkpoint_add_replaced(const Site *site, const StateVector *edits, StateVector *replaced);

/* Replaces `replaced` by what a checkpoint with these edits would replace. */
bool checkpoint_reach(const Site *site, const StateVector *edits, StateVector *replaced,
                      Error *error);
/* Inside a transaction: makes the site's next batch a checkpoint of this version. */
bool checkpoint_write(Site *site, const PeerVersion *version, Slice text, Error *error);

#endif
