/* A site that comes from a backup may have sent, since then, what looks unsent in its file. */
#ifndef PLEACH_PEER_BACKUPS_H
#define PLEACH_PEER_BACKUPS_H

#include "src/peer/aside.h"
#include "src/peer/shared_folder.h"
#include "src/peer/texts.h"

/* Inside a transaction: moves the base on over what `former`, the site that it was, has sent of
 * `content`. Sets `*has_unsent` if anything is left to send. Where that cannot be told, the file's
 * changes are set aside. */
bool backup_find_sent(const SharedFolder *shared, Texts *texts, uint64_t former, Slice content,
                      Asides *asides, bool *has_unsent, Error *error);

#endif
