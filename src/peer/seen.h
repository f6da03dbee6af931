/* The file `seen`: what a site says of itself after each sync. */
#ifndef PLEACH_PEER_SEEN_H
#define PLEACH_PEER_SEEN_H

#include "src/peer/batch.h"

/* All zeros at first; release with seen_free. */
typedef struct {
    uint64_t time; /* seconds since 1970 */
    Buffer author;
    PeerVersion version;
    StateVector read;     /* it holds these batches, or needs them no more */
    StateVector missing;  /* the next that it waits for */
    StateVector unusable; /* it holds these, and cannot make their texts */
    uint64_t dropped;     /* its own batches up to this one are gone for good */
    Progress checkpoint;  /* the best that it knows */
} Seen;

void seen_free(Seen *seen);

/* Replaces `file`. */
void seen_write(const Seen *seen, Buffer *file);
/* Fails if the file is damaged. Call seen_free whether or not this succeeds. */
bool seen_read(Slice file, Seen *seen, Error *error);

#endif
