/* From one version to the newest that the held batches allow. */
#ifndef PLEACH_PEER_CATCHING_UP_H
#define PLEACH_PEER_CATCHING_UP_H

#include "src/peer/folder.h"
#include "src/peer/texts.h"

/* Inside a transaction: advances `version`, and writes a batch for each merge on the way. If `text`
 * has its text, so it has afterwards; it is filled whenever the version's text changes. */
bool catching_up_run(Shared *shared, Texts *texts, PeerVersion *version, Buffer *text,
                     Error *error);

/* The last resort where the batches between are gone for good: merges with the best checkpoint that
 * has other edits, from the newest text below both. `*has_merged` tells whether there was one. */
bool catching_up_across_gap(Shared *shared, Texts *texts, PeerVersion *version, Buffer *text,
                            bool *has_merged, Error *error);

#endif
