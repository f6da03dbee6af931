/* Keeping the shared folder small and usable: when a checkpoint is wanted, and what may go. */
#ifndef PLEACH_PEER_UPKEEP_H
#define PLEACH_PEER_UPKEEP_H

#include "src/peer/shared_folder.h"

/* Whether the batches since the last checkpoint cost more than another is worth. */
bool upkeep_has_piled_up(const Site *site, const StateVector *edits);
/* Whether some site is held up by a batch that a checkpoint with these edits would replace, or
 * the folder has lost its checkpoint. */
bool upkeep_find_request(SharedFolder *shared, const StateVector *edits, bool *is_wanted,
                         Error *error);

/* Inside a transaction, after shared_folder_find_waits: drops what nobody needs any more, from the
 * state and, if it is the site's own, from the folder. */
bool upkeep_prune(SharedFolder *shared, Error *error);

#endif
