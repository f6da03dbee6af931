/* Reads the sites and batches of format 1, which follow FCedit: a tree of nodes with unique ids,
 * changed by Add, Del and ChLab. Replicas that have taken the same batches of requests, in any
 * order, give the same bytes. */
#ifndef PLEACH_FORMAT1_REPLICA_H
#define PLEACH_FORMAT1_REPLICA_H

#include "merge/peer/vector.h"
#include "model/encoding/names.h"
#include "model/tree/tree.h"

#define FORMAT_1_BATCH_MAGIC "pleach batch 1\n"

/* The numbers are stored. For the document they are its prolog, its encoding and its epilogue. */
typedef enum {
    FIELD_LABEL = 0, /* a leaf's bytes; an element's tags without attributes and content */
    FIELD_GAP = 1,   /* the white space before the node */
    FIELD_TAIL = 2,  /* the white space after its last child */
    FIELD_COUNT
} FieldKind;

/* Of two writes the higher level wins, then the higher site. */
typedef struct {
    Slice value;
    uint64_t level, site, batch;
} Field;

typedef struct {
    uint64_t site, serial; /* both 0 for the document */
} NodeId;

typedef struct PeerNode {
    NodeId id;
    uint64_t batch; /* that added it */
    NodeKind kind;
    size_t depth;
    Slice key; /* orders it among its siblings */
    Field fields[FIELD_COUNT];
    ARRAY(struct PeerNode *) children[LIST_COUNT]; /* by key */

    /* What follows is not saved. */
    bool is_deleted;
    bool is_rescued;           /* it is or holds this site's change, which a deletion has beaten */
    Slice own_label, own_tail; /* this site's, if another's have beaten them */
    size_t hiding;             /* how far it is left out to keep the text well-formed */
    bool was_hidden;
    Span span; /* in the text last rendered, without its gap */
} PeerNode;

/* Release with replica_free. It may be moved. */
typedef struct {
    uint64_t document, site;
    Format format;
    StateVector vector;      /* of the batches taken */
    ARRAY(PeerNode *) nodes; /* the first is the document */
    Table by_id;
    Arena arena;
    /* This site's changes that others' have beaten since loading, and the last who did. */
    size_t beaten;
    Slice beaten_by, beaten_text;
    bool has_hidden_changes; /* one of them is left out, so no rendering has it */
    bool was_rendered;
} Replica;

/* An empty one; its format is that of the first batch. */
bool replica_init(Replica *replica, uint64_t document, uint64_t site, Error *error);
void replica_free(Replica *replica);

/* Borrows the reader's input. Free the replica whether or not this succeeds. */
bool replica_load(Replica *replica, WireReader *reader, Error *error);

static inline Encoding replica_encoding(const Replica *replica)
{
    return encoding_named(replica->nodes.items[0]->fields[FIELD_GAP].value);
}

/* NULL if the node has been dropped. */
PeerNode *replica_find_node(const Replica *replica, NodeId id);
/* Puts a copy of `node` among the parent's children; NULL if memory runs out. */
PeerNode *replica_attach_node(Replica *replica, PeerNode *parent, const PeerNode *node);

/* Reads an order key, which points into the reader's input. */
Slice replica_take_key(WireReader *reader);

/* Counts a change of this site, with this text, that lost to one by `author`. Borrows both. */
void replica_note_beaten(Replica *replica, Slice text, Slice author);

#endif
