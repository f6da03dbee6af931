#include "model/lineage/trace.h"

#include <assert.h>

bool trace_add(Trace *trace, Piece piece)
{
    if (!piece.size)
        return true;
    if (trace->count) {
        Piece *last = &ARRAY_LAST(trace);
        if (last->from + last->size == piece.from && last->to + last->size == piece.to &&
            last->moves == piece.moves && last->basis == piece.basis) {
            last->size += piece.size;
            return true;
        }
    }
    return ARRAY_PUSH(trace, piece);
}

static int by_origin(const void *a, const void *b)
{
    return compare_sizes(((const Piece *)a)->from, ((const Piece *)b)->from);
}

void trace_sort(Trace *trace)
{
    size_t count = 0, done = 0;
    ARRAY_SORT(trace, by_origin);
    EACH (piece, trace) {
        const Piece rest = trace_piece_within(*piece, (Span){done, SIZE_MAX});
        if (rest.size) {
            trace->items[count++] = rest;
            done = rest.from + rest.size;
        }
    }
    trace->count = count;
}

bool trace_is_sorted(const Trace *trace)
{
    for (size_t i = 1; i < trace->count; i++)
        if (trace->items[i].from < trace->items[i - 1].from + trace->items[i - 1].size)
            return false;
    return true;
}

size_t trace_index_after(const Trace *trace, size_t offset)
{
    size_t low = 0, high = trace->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (trace->items[middle].from + trace->items[middle].size <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t trace_map(const Trace *trace, size_t offset)
{
    const size_t index = trace_index_after(trace, offset);
    if (index == trace->count || trace->items[index].from > offset)
        return NO_OFFSET;
    return trace->items[index].to + (offset - trace->items[index].from);
}

size_t trace_map_position(const Trace *trace, size_t offset)
{
    const size_t index = offset ? trace_index_after(trace, offset - 1) : 0;
    if (index < trace->count && trace->items[index].from <= offset)
        return trace->items[index].to + (offset - trace->items[index].from);
    return index ? trace->items[index - 1].to + trace->items[index - 1].size : 0;
}

void trace_invert(Trace *trace)
{
    EACH (piece, trace)
        *piece = (Piece){piece->to, piece->from, piece->size, piece->moves, piece->basis};
    trace_sort(trace);
}

Piece trace_piece_within(Piece piece, Span span)
{
    const size_t start = max_size(piece.from, span.start),
                 end = max_size(start, min_size(piece.from + piece.size, span.end));
    return (Piece){start, piece.to + (start - piece.from), end - start, piece.moves, piece.basis};
}

bool trace_append(Trace *trace, const Trace *more)
{
    EACH (piece, more)
        if (!trace_add(trace, *piece))
            return false;
    return true;
}

bool trace_extend(Trace *trace, const Trace *next)
{
    Trace both = {0};
    assert(trace_is_sorted(trace));
    EACH (piece, trace) {
        const Span middle = {piece->to, piece->to + piece->size};
        for (size_t i = trace_index_after(next, middle.start);
             i < next->count && next->items[i].from < middle.end; i++) {
            Piece onward = trace_piece_within(next->items[i], middle);
            onward.from = piece->from + (onward.from - piece->to);
            onward.moves += piece->moves;
            onward.basis = onward.basis > piece->basis ? onward.basis : piece->basis;
            if (!trace_add(&both, onward)) {
                ARRAY_FREE(&both);
                return false;
            }
        }
    }
    ARRAY_FREE(trace);
    *trace = both;
    return true;
}

/* Whether `next` goes on from `last` after a short gap that is the same in both texts. */
static bool continues(Piece last, Piece next, Slice older, Slice newer)
{
    enum { WIDEST_GAP = 256 };
    const size_t from = last.from + last.size, to = last.to + last.size, gap = next.from - from;
    return last.moves == next.moves && last.basis == next.basis && gap <= WIDEST_GAP &&
           next.to == to + gap &&
           slice_equal(slice_cut(older, from, next.from), slice_cut(newer, to, next.to));
}

void trace_close_gaps(Trace *trace, Slice older, Slice newer)
{
    size_t kept = 0;
    assert(trace_is_sorted(trace));
    EACH (piece, trace) {
        Piece *last = kept ? &trace->items[kept - 1] : NULL;
        if (last && continues(*last, *piece, older, newer))
            last->size = piece->from + piece->size - last->from;
        else
            trace->items[kept++] = *piece;
    }
    trace->count = kept;
}

/* Most pieces follow closely on the last, so each place is stored as a step from its end. The step
 * in the newer version may go back, and has its sign in the lowest bit. */
void trace_write(const Trace *trace, Buffer *out)
{
    size_t from = 0, to = 0;
    assert(trace_is_sorted(trace));
    wire_put_number(out, trace->count);
    EACH (piece, trace) {
        wire_put_number(out, piece->from - from);
        wire_put_number(out, piece->to < to ? 2 * (to - piece->to) + 1 : 2 * (piece->to - to));
        wire_put_number(out, piece->size);
        wire_put_number(out, piece->moves * BASIS_COUNT + piece->basis);
        from = piece->from + piece->size;
        to = piece->to + piece->size;
    }
}

bool trace_read(WireReader *reader, Trace *trace)
{
    const size_t largest = SIZE_MAX / 4; /* so that sums of offsets cannot wrap */
    size_t from = 0, to = 0;
    trace->count = 0;
    for (size_t count = wire_size(reader, reader->rest.size); count-- && !reader->is_malformed;) {
        from += wire_size(reader, largest - from);
        const size_t step = wire_size(reader, SIZE_MAX);
        to = step % 2 ? to - step / 2 : to + step / 2;
        reader->is_malformed |= to > largest;
        const size_t size =
            reader->is_malformed ? 0 : wire_size(reader, largest - max_size(from, to));
        const size_t moves_and_basis = wire_size(reader, UINT32_MAX);
        if (!trace_add(trace, (Piece){from, to, size, moves_and_basis / BASIS_COUNT,
                                      (Basis)(moves_and_basis % BASIS_COUNT)}))
            return false;
        from += size;
        to += size;
    }
    return true;
}
