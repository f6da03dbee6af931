/* Merging two versions of a shared file, as `pleach merge` would, into a batch. */
#ifndef PLEACH_PEER_MERGING_H
#define PLEACH_PEER_MERGING_H

#include "src/peer/folder.h"
#include "src/peer/texts.h"

/* Inside a transaction: replaces `own` and `text` by the merge with the target's version, unless a
 * text cannot be made or the target proves broken. `base` is NULL if there is none. */
bool merging_of_versions(Shared *shared, Texts *texts, const PeerVersion *base, Held *target,
                         PeerVersion *own, Buffer *text, Error *error);

/* Appends the authors of the edits that one version has and the other lacks. */
void merging_add_authors(const Shared *shared, const StateVector *edits, const StateVector *other,
                         Buffer *names);

#endif
