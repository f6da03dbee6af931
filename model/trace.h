/* The net effect of any number of operations: which bytes of one version survive, and where they
 * stand in another. This is what carries a node's identity from version to version.
 *
 * Functions that fill a trace replace its content, and fail only when memory runs out. */
#ifndef PLEACH_TRACE_H
#define PLEACH_TRACE_H

#include "model/operation.h"

typedef struct {
    size_t from, to, size;
} Piece;

/* Pieces in the order of `from`, disjoint in both versions. Release with ARRAY_FREE. */
typedef ARRAY(Piece) Trace;

/* Appends a piece, joining it to the last if they are contiguous. Out of order, sort afterwards. */
bool trace_add(Trace *trace, Piece piece);
void trace_sort(Trace *trace);

/* Where the byte at `offset` went, or NO_OFFSET. */
size_t trace_map(const Trace *trace, size_t offset);

/* Where a position between bytes went; if its surroundings are gone, the nearest one before. */
size_t trace_map_position(const Trace *trace, size_t offset);

void trace_invert(Trace *trace);

/* Makes `trace` lead on through `next`. */
bool trace_extend(Trace *trace, const Trace *next);

/* Composes `count` consecutive traces into the first and empties the others. */
bool trace_fold(Trace *traces, size_t count);

/* The stored form. Damage sets the reader's `failed`. */
void trace_write(const Trace *trace, Buffer *out);
bool trace_read(WireReader *reader, Trace *trace);

bool trace_of_delta(const Delta *delta, size_t older_size, Trace *trace);

/* For operations applied one after another, each `at` counting in the text of its moment. */
bool trace_of_sequence(const Operations *operations, size_t older_size, Trace *trace);

#endif
