/* What a sync did, in words. Each appends one line without its end. */
#ifndef PLEACH_PEER_SUMMARY_H
#define PLEACH_PEER_SUMMARY_H

#include "src/peer/sync.h"

void peer_describe_sync(const PeerOutcome *outcome, const char *file, Buffer *line);
/* Whose batch it is, its file and what is wrong with it. */
void peer_describe_wait(const PeerOutcome *outcome, const Wait *wait, Buffer *line);
/* For one line of an editor: the first conflict, or else the first wait, or else the sync. */
void peer_describe_briefly(const PeerOutcome *outcome, const char *file, Buffer *line);

/* The word for it in JSON. */
const char *peer_wait_reason_name(WaitReason reason);

#endif
