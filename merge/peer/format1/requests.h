/* What the parts of a replica share. Private to this folder. */
#ifndef PLEACH_PEER_REQUESTS_H
#define PLEACH_PEER_REQUESTS_H

#include "merge/peer/format1/replica.h"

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

/* NULL if the node has been dropped. */
PeerNode *find_node(const Replica *replica, NodeId id);
/* Puts a copy of `node` among the parent's children; NULL if memory runs out. */
PeerNode *attach_node(Replica *replica, PeerNode *parent, const PeerNode *node);

Slice take_key(WireReader *reader);

static inline Slice attribute_name(Slice label)
{
    return slice_cut(label, 0, scan_name(label, 0));
}

void note_beaten(Replica *replica, Slice text, Slice author);

#endif
