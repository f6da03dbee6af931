/* Sites and batches of format 1. Their requests are carried out as that format has it, and the text
 * that they give becomes a checkpoint. */
#ifndef PLEACH_PEER_UPGRADE_H
#define PLEACH_PEER_UPGRADE_H

#include "merge/format1/replica.h"
#include "src/peer/aside.h"
#include "src/peer/shared_folder.h"
#include "src/peer/texts.h"

/* All zeros at first; release with upgrade_free. It borrows from the site. */
typedef struct {
    Replica replica;
    uint64_t agreed;             /* the hash of the file when it last equalled the replica */
    Slice last_name, last_batch; /* which may never have reached the folder */
} Upgrade;

void upgrade_free(Upgrade *upgrade);

/* If the site's state has format 1, fills the site's members from it. */
bool upgrade_read_state(Upgrade *upgrade, Site *site, Error *error);

/* The rest belongs inside a transaction, after shared_folder_read. `content` is the file's. */

/* If the state has format 1, gives the site its base. */
bool upgrade_set_base(Upgrade *upgrade, SharedFolder *shared, Texts *texts, Slice content,
                      Error *error);
/* Makes a version of the batches of format 1 that the base lacks. */
bool upgrade_take_batches(Upgrade *upgrade, SharedFolder *shared, Texts *texts, Slice content,
                          Asides *asides, Error *error);

#endif
