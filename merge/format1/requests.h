/* Taking in a batch: one site's Add, Del and ChLab requests, with the state vector that it had. */
#ifndef PLEACH_FORMAT1_REQUESTS_H
#define PLEACH_FORMAT1_REQUESTS_H

#include "merge/format1/replica.h"

typedef enum {
    BATCH_TAKEN,
    BATCH_KNOWN,
    BATCH_WAITS, /* for an earlier one, or for the rest of its bytes */
} BatchFate;

/* From the start of a batch; empty if it has another format. */
Slice replica_batch_author(Slice start);

/* Fails only when memory runs out, and the replica is then of no further use. */
bool replica_take(Replica *replica, Slice batch, BatchFate *fate, Error *error);

#endif
