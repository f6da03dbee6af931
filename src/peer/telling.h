/* Telling a site of the conflicts that its edits were in, whoever merged them. */
#ifndef PLEACH_PEER_TELLING_H
#define PLEACH_PEER_TELLING_H

#include "src/peer/aside.h"
#include "src/peer/folder.h"
#include "src/peer/texts.h"

/* Inside a transaction: sets aside, and appends to `told`, what the site has not yet been told. */
bool telling_of_conflicts(const Shared *shared, Texts *texts, Told *told, Error *error);

#endif
