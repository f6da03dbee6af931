/* Which bytes of one version survive in another, and where they stand there.
 *
 * Functions that fill a trace fail only when memory runs out. */
#ifndef PLEACH_LINEAGE_TRACE_H
#define PLEACH_LINEAGE_TRACE_H

#include "model/support/array.h"
#include "model/support/wire.h"

/* How it is known that bytes survived, from the surest way to the least. */
typedef enum {
    BASIS_PLAIN,    /* it was recorded, or they stayed where they were */
    BASIS_INFERRED, /* they were found again in another place */
    BASIS_DOUBTFUL, /* the node that has them may as well be another one */
    BASIS_COUNT
} Basis;

/* `size` bytes that stand at `from` in the older version and at `to` in the newer. */
typedef struct {
    size_t from, to, size;
    size_t moves; /* how often these bytes were taken out and put in elsewhere */
    Basis basis;
} Piece;

/* Pieces in the order of `from`, and disjoint there. One that was read from a store may lead two
 * bytes to one place; trace_invert then keeps one of them. Release with ARRAY_FREE. */
typedef ARRAY(Piece) Trace;

/* Appends a piece, joining it to the last if they are contiguous. Out of order, sort afterwards. */
bool trace_add(Trace *trace, Piece piece);
/* Of two pieces that claim the same older bytes, the first keeps them. */
void trace_sort(Trace *trace);
/* Whether the pieces are in order and disjoint, as all searches need them. For assertions. */
bool trace_is_sorted(const Trace *trace);

/* Appends bytes that have not moved. */
static inline bool trace_keep(Trace *trace, size_t from, size_t to, size_t size)
{
    return trace_add(trace, (Piece){from, to, size, 0, BASIS_PLAIN});
}

/* The index of the first piece that ends after `offset`. */
size_t trace_index_after(const Trace *trace, size_t offset);

/* The part of a piece that comes from `span`; its size is 0 if there is none. */
Piece trace_piece_within(Piece piece, Span span);

/* Where the byte at `offset` went, or NO_OFFSET. */
size_t trace_map(const Trace *trace, size_t offset);

/* Where a position between bytes went; if its surroundings are gone, the nearest one before. */
size_t trace_map_position(const Trace *trace, size_t offset);

/* Makes the trace lead from the newer version to the older. */
void trace_invert(Trace *trace);
/* Appends the pieces of `more`. */
bool trace_append(Trace *trace, const Trace *more);

/* Composes: makes `trace` lead on through `next`. Moves add up, and the less sure basis holds. */
bool trace_extend(Trace *trace, const Trace *next);

/* Joins pieces that have only a few equal bytes between them in both texts. */
void trace_close_gaps(Trace *trace, Slice older, Slice newer);

/* The stored form. Reading replaces `trace`; damage shows in the reader, not in the result. */
void trace_write(const Trace *trace, Buffer *out);
bool trace_read(WireReader *reader, Trace *trace);

#endif
