/* Batches: the files that sites leave in the shared folder. Each names one version of the document,
 * and tells how to get its text. docs/formats.md has the bytes. */
#ifndef PLEACH_PEER_BATCH_H
#define PLEACH_PEER_BATCH_H

#include "merge/peer/vector.h"
#include "src/store/contents.h"

/* A text, and for each site the number of its last edit that went into it. */
typedef struct {
    StateVector edits;
    Digest digest;
} PeerVersion;

/* These fail only for lack of memory; damage shows in the reader. */
bool peer_version_copy(PeerVersion *version, const PeerVersion *other);
void peer_version_write(const PeerVersion *version, Buffer *out);
bool peer_version_read(WireReader *reader, PeerVersion *version);

/* The numbers are stored, and are how many parents it has. */
typedef enum {
    BATCH_CHECKPOINT = 0, /* holds the whole text */
    BATCH_EDIT = 1,
    BATCH_MERGE = 2,
} BatchKind;

/* A batch without its body. All zeros at first; release with batch_free. */
typedef struct {
    uint64_t document, site, number;
    BatchKind kind;
    bool is_xml;
    Buffer author;
    PeerVersion version, parents[BATCH_MERGE];
    StateVector replaces; /* of a checkpoint: the batches that it makes needless */
} Batch;

void batch_free(Batch *batch);

/* Replaces `file` by the batch with this body. */
bool batch_write(const Batch *batch, Slice body, Buffer *file, Error *error);

/* The part of a file that batch_read_header takes; empty unless the file is a whole batch. */
Slice batch_header(Slice file);
/* Damage is an ERROR_DAMAGED here and below. Call batch_free whether or not this succeeds. */
bool batch_read_header(Slice header, Batch *batch, Error *error);
bool batch_read_body(Slice file, Buffer *body, Error *error);

/* The body of an edit or a merge holds a step from each parent, and a merge's then its conflicts.
 * What is taken from a body points into it. */
typedef struct {
    Slice delta, lineage; /* in their stored forms */
} BatchStep;

void batch_put_step(Buffer *body, BatchStep step);
BatchStep batch_take_step(WireReader *body);

/* What a merge set aside. */
typedef struct {
    size_t parent;    /* whose change it is */
    bool is_combined; /* see Overruled */
    size_t line;
    Slice node, reason, description;
    Slice standing, wanted; /* the sentence as it is, and as the change has it */
    Slice delta;            /* from the merge's text to that with the change */
} BatchConflict;

void batch_put_conflict(Buffer *body, const BatchConflict *conflict);
BatchConflict batch_take_conflict(WireReader *body);

/* Appends `bytes` as one Zstandard frame. */
bool batch_pack(Slice bytes, Buffer *out, Error *error);
/* Replaces `bytes`. */
bool batch_unpack(Slice frame, Buffer *bytes, Error *error);

#endif
