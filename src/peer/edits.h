/* A site's own changes: recording them as the editor saves, and making a batch of them. */
#ifndef PLEACH_PEER_EDITS_H
#define PLEACH_PEER_EDITS_H

#include "model/edit/edited.h"
#include "src/peer/texts.h"

/* Notes what the editor did to the file that it has just saved, so that the next sync need not
 * guess. */
bool edits_record(Site *site, const Edited *edited, Error *error);

/* Inside a transaction: writes the batch that leads from the base to `content`, which then is the
 * base. Refuses what cannot be shared. `name` is for messages. */
bool edits_send(Texts *texts, const char *name, Slice content, Digest digest, Error *error);

#endif
