/* What the parts of a replica share. Private to this folder. */
#ifndef PLEACH_FORMAT1_REQUESTS_H
#define PLEACH_FORMAT1_REQUESTS_H

#include "merge/format1/replica.h"
#include "model/tree/scan.h"

/* An order key is a path of steps of this size. Keys compare as bytes. */
enum { ORDER_STEP_SIZE = 20 };

/* The numbers are stored. */
typedef enum { REQUEST_ADD = 0, REQUEST_DELETE = 1, REQUEST_RELABEL = 2 } RequestKind;

/* It borrows its bytes. */
typedef struct {
    RequestKind kind;
    NodeId target; /* for an Add, the parent */
    uint64_t serial;
    NodeKind node_kind;
    Slice key;
    FieldKind field;
    uint64_t level;
    Slice values[FIELD_COUNT]; /* a ChLab has only its field's */
} Request;

static inline Slice attribute_name(Slice label)
{
    return slice_cut(label, 0, scan_name(label, 0));
}

void replica_note_beaten(Replica *replica, Slice text, Slice author);

/* From the start of a batch; empty if it has another format. */
Slice replica_batch_author(Slice start);

/* Fails only when memory runs out, and the replica is then of no further use. */
bool replica_take(Replica *replica, Slice batch, BatchFate *fate, Error *error);

#endif
