#include "model/trace.h"

#include "model/support/table.h"

bool trace_add(Trace *trace, Piece piece)
{
    if (!piece.size)
        return true;
    if (trace->count) {
        Piece *last = &ARRAY_LAST(trace);
        if (last->from + last->size == piece.from && last->to + last->size == piece.to) {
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
    ARRAY_SORT(trace, by_origin);
}

/* The index of the first piece that ends after `offset`. */
static size_t piece_after(const Trace *trace, size_t offset)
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
    const size_t index = piece_after(trace, offset);
    if (index == trace->count || trace->items[index].from > offset)
        return NO_OFFSET;
    return trace->items[index].to + (offset - trace->items[index].from);
}

size_t trace_map_position(const Trace *trace, size_t offset)
{
    const size_t index = offset ? piece_after(trace, offset - 1) : 0;
    if (index < trace->count && trace->items[index].from <= offset)
        return trace->items[index].to + (offset - trace->items[index].from);
    return index ? trace->items[index - 1].to + trace->items[index - 1].size : 0;
}

void trace_invert(Trace *trace)
{
    EACH (piece, trace)
        *piece = (Piece){piece->to, piece->from, piece->size};
    trace_sort(trace);
}

bool trace_extend(Trace *trace, const Trace *next)
{
    Trace both = {0};
    EACH (piece, trace) {
        const size_t end = piece->to + piece->size;
        for (size_t i = piece_after(next, piece->to); i < next->count && next->items[i].from < end;
             i++) {
            const Piece *onward = &next->items[i];
            const size_t start = max_size(piece->to, onward->from);
            const Piece joined = {piece->from + (start - piece->to),
                                  onward->to + (start - onward->from),
                                  min_size(end, onward->from + onward->size) - start};
            if (!trace_add(&both, joined)) {
                ARRAY_FREE(&both);
                return false;
            }
        }
    }
    ARRAY_FREE(trace);
    *trace = both;
    return true;
}

bool trace_fold(Trace *traces, size_t count)
{
    /* In pairs, since folding from the left would be quadratic in the number of versions. */
    for (size_t step = 1; step < count; step *= 2) {
        for (size_t i = 0; i + step < count; i += 2 * step) {
            if (!trace_extend(&traces[i], &traces[i + step]))
                return false;
            ARRAY_FREE(&traces[i + step]);
        }
    }
    return true;
}

void trace_write(const Trace *trace, Buffer *out)
{
    size_t reached = 0;
    wire_put_number(out, trace->count);
    EACH (piece, trace) {
        wire_put_number(out, piece->from - reached);
        wire_put_number(out, piece->to);
        wire_put_number(out, piece->size);
        reached = piece->from + piece->size;
    }
}

bool trace_read(WireReader *reader, Trace *trace)
{
    enum { WIDEST_CHARACTER = 4 }; /* in the text, for one byte of the file */
    const size_t largest = WIDEST_CHARACTER * MAX_FILE_SIZE;
    size_t reached = 0;
    trace->count = 0;
    for (size_t count = wire_size(reader, reader->rest.size); count-- && !reader->failed;) {
        const size_t from = reached + wire_size(reader, largest - reached),
                     to = wire_size(reader, largest);
        reached = from + wire_size(reader, largest - from);
        if (!trace_add(trace, (Piece){from, to, reached - from}))
            return false;
    }
    return true;
}

/* A moved node keeps as much as its two spellings share, and its first byte at least. */
static bool add_moves(const Delta *delta, Trace *trace)
{
    Table deletes = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < delta->count; i++)
        if (delta->items[i].identity && delta->items[i].removed.size)
            ok = table_set(&deletes, delta->items[i].identity, i + 1);
    size_t shift = 0;
    for (size_t i = 0; ok && i < delta->count; i++) {
        const Operation *insert = &delta->items[i];
        const size_t found = insert->inserted.size ? table_get(&deletes, insert->identity) : 0;
        if (found) {
            const Operation *delete = &delta->items[found - 1];
            const size_t same = slice_common_prefix(delete->removed, insert->inserted);
            ok = trace_add(trace, (Piece){delete->at, insert->at + shift, max_size(same, 1)}) &&
                 table_set(&deletes, insert->identity, 0);
        }
        shift += insert->inserted.size - insert->removed.size;
    }
    table_free(&deletes);
    trace_sort(trace);
    return ok;
}

bool trace_of_delta(const Delta *delta, size_t older_size, Trace *trace)
{
    size_t from = 0, to = 0;
    trace->count = 0;
    EACH (operation, delta) {
        if (!trace_add(trace, (Piece){from, to, operation->at - from}))
            return false;
        to += operation->at - from + operation->inserted.size;
        from = operation->at + operation->removed.size;
    }
    return trace_add(trace, (Piece){from, to, older_size - min_size(from, older_size)}) &&
           add_moves(delta, trace);
}

/* The present text as stretches of the older one (`from`) or of new bytes (NO_OFFSET), on two
 * stacks that meet at `position`, so that neighbouring operations cost little. */
typedef struct {
    Trace before, after, deleted;
    size_t position;
    Table first_deleted; /* identity to index in `deleted`, plus 1 */
} Replay;

/* Moves `size` bytes from the top of one stack to another. */
static bool shift_bytes(Trace *source, Trace *target, size_t size, bool forwards)
{
    while (size && source->count) {
        Piece *top = &ARRAY_LAST(source);
        Piece part = {top->from, 0, min_size(size, top->size)};
        top->size -= part.size;
        if (top->from != NO_OFFSET && forwards)
            top->from += part.size;
        else if (top->from != NO_OFFSET)
            part.from += top->size;
        source->count -= top->size == 0;
        size -= part.size;
        if (!ARRAY_PUSH(target, part))
            return false;
    }
    return true;
}

static bool replay_insert(Replay *replay, const Operation *operation)
{
    size_t left = operation->inserted.size;
    size_t index = operation->identity ? table_get(&replay->first_deleted, operation->identity) : 0;
    replay->position += left;
    if (!index)
        return ARRAY_PUSH(&replay->before, (Piece){NO_OFFSET, 0, left});
    for (; left && index <= replay->deleted.count; index++) {
        Piece piece = replay->deleted.items[index - 1];
        piece.size = min_size(piece.size, left);
        left -= piece.size;
        if (!ARRAY_PUSH(&replay->before, piece))
            return false;
    }
    /* A second paste of the same cut is a copy. */
    return table_set(&replay->first_deleted, operation->identity, 0);
}

static bool replay_operation(Replay *replay, const Operation *operation)
{
    const size_t at = operation->at, position = replay->position;
    if (!(at < position ? shift_bytes(&replay->before, &replay->after, position - at, false)
                        : shift_bytes(&replay->after, &replay->before, at - position, true)))
        return false;
    replay->position = at;
    if (operation->removed.size && operation->identity &&
        !table_set(&replay->first_deleted, operation->identity, replay->deleted.count + 1))
        return false;
    return shift_bytes(&replay->after, &replay->deleted, operation->removed.size, true) &&
           (!operation->inserted.size || replay_insert(replay, operation));
}

bool trace_of_sequence(const Operations *operations, size_t older_size, Trace *trace)
{
    Replay replay = {0};
    bool ok = ARRAY_PUSH(&replay.after, (Piece){0, 0, older_size});
    EACH (operation, operations)
        ok = ok && replay_operation(&replay, operation);
    ok = ok && shift_bytes(&replay.after, &replay.before, SIZE_MAX, true);
    size_t to = 0;
    trace->count = 0;
    EACH (piece, &replay.before) {
        if (piece->from != NO_OFFSET)
            ok = ok && trace_add(trace, (Piece){piece->from, to, piece->size});
        to += piece->size;
    }
    trace_sort(trace);
    ARRAY_FREE(&replay.before);
    ARRAY_FREE(&replay.after);
    ARRAY_FREE(&replay.deleted);
    table_free(&replay.first_deleted);
    return ok;
}
