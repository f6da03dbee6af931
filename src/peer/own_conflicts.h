/* Finding the conflicts that a site's own edits were in, whoever merged them. */
#ifndef PLEACH_PEER_OWN_CONFLICTS_H
#define PLEACH_PEER_OWN_CONFLICTS_H

#include "src/peer/aside.h"
#include "src/peer/shared_folder.h"
#include "src/peer/texts.h"

/* Inside a transaction: sets aside, and appends to `asides`, what gave way in those that the
 * site has not reported yet. */
bool own_conflicts_collect(const SharedFolder *shared, Texts *texts, Asides *asides, Error *error);

#endif
