/* From one version to the newest that the held batches allow. */
#ifndef PLEACH_PEER_CATCH_UP_H
#define PLEACH_PEER_CATCH_UP_H

#include "src/peer/shared_folder.h"
#include "src/peer/texts.h"

/* Inside a transaction: advances `version`, and writes a batch for each merge on the way. Whenever
 * the version's text changes, `text` is replaced by it; otherwise that is left alone. */
bool catch_up(SharedFolder *shared, Texts *texts, PeerVersion *version, Buffer *text, Error *error);

/* The last resort where the batches between are gone for good: merges with the best checkpoint that
 * has other edits, from the newest text below both. That base may lack edits that both have, so
 * deleted text can come back. `*has_merged` tells whether there was one. */
bool catch_up_across_gap(SharedFolder *shared, Texts *texts, PeerVersion *version, Buffer *text,
                         bool *has_merged, Error *error);

#endif
