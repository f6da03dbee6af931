/* What a site writes into the shared folder, and takes away from it. */
#ifndef PLEACH_PEER_PUBLISHING_H
#define PLEACH_PEER_PUBLISHING_H

#include "src/peer/shared_folder.h"

/* Inside a transaction: writes the site's batches that are new, missing or damaged there, and
 * counts those that it had written before in `*healed`. They must have been committed, so that no
 * number is ever used twice. */
bool publish_batches(SharedFolder *shared, size_t *healed, Error *error);

/* Removes the files of one site with these numbers. */
bool publish_removal(SharedFolder *shared, uint64_t id, Span numbers, Error *error);

/* After shared_folder_find_waits: writes `seen` if it has changed or grown old. */
bool publish_seen(SharedFolder *shared, Error *error);

/* Writes a file below the shared folder, unless it has these bytes already. */
bool publish_file(SharedFolder *shared, Slice name, Slice bytes, Error *error);

#endif
