/* Typed operations, and deltas: the operations that lead from one version to the next. */
#ifndef PLEACH_LINEAGE_OPERATION_H
#define PLEACH_LINEAGE_OPERATION_H

#include "model/support/array.h"
#include "model/support/wire.h"
#include "model/tree/kinds.h"

/* Inserts a node, deletes one, or exchanges characters. It borrows its bytes. */
typedef struct {
    NodeKind kind;
    size_t depth; /* of the node whose history holds it */
    size_t at;
    Slice removed, inserted;
    /* Where not 0, an insertion brings back what the last deletion with this value removed. */
    size_t identity;
} Operation;

typedef ARRAY(Operation) Operations;

/* Operations in document order that do not overlap. Every `at` is an offset in the older version,
 * so a delta can be applied with no scanner. */
typedef Operations Delta;

static inline Operation operation_inverse(Operation operation)
{
    const Slice removed = operation.removed;
    operation.removed = operation.inserted;
    operation.inserted = removed;
    return operation;
}

/* One operation in its stored form. The read one points into the reader's input. */
void operation_write(const Operation *operation, Buffer *out);
Operation operation_read(WireReader *reader);

/* Appends the newer version. Fails if `older` does not hold what the delta removes. */
bool delta_apply(const Delta *delta, Slice older, Buffer *newer, Error *error);

/* Turns the delta into the one that leads back. */
void delta_invert(Delta *delta);

/* Appends the stored form: the histories of the nodes, breadth first. */
bool delta_encode(const Delta *delta, Buffer *out, Error *error);

/* Replaces `delta`, which then points into `stored`. Damaged input is an error. */
bool delta_decode(Slice stored, Delta *delta, Error *error);

/* Replaces `delta` by one operation on the bytes in which the two versions differ. */
bool delta_of_bytes(Slice older, Slice newer, Delta *delta, Error *error);

#endif
