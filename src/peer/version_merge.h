/* Merging two versions of a shared file, as `pleach merge` would, into a batch. */
#ifndef PLEACH_PEER_VERSION_MERGE_H
#define PLEACH_PEER_VERSION_MERGE_H

#include "src/peer/shared_folder.h"
#include "src/peer/texts.h"

/* Inside a transaction: replaces `own` and `text` by the merge with the target's version, unless a
 * text cannot be made or the target proves broken. `base` is NULL if there is none. */
bool version_merge_write(SharedFolder *shared, Texts *texts, const PeerVersion *base,
                         SiteBatch *target, PeerVersion *own, Buffer *text, Error *error);

/* Appends the authors of the edits that one version has and the other lacks, as "ana or cleo". */
void version_merge_add_authors(const SharedFolder *shared, const StateVector *edits,
                               const StateVector *other, Buffer *names);

#endif
