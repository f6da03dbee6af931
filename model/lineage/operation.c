#include "model/lineage/operation.h"

/* An operation with its rank in document order, which decides among those at one offset. */
typedef struct {
    const Operation *operation;
    size_t rank;
} Ranked;

void operation_write(const Operation *operation, Buffer *out)
{
    wire_put_number(out, operation->kind);
    wire_put_number(out, operation->depth);
    wire_put_number(out, operation->at);
    wire_put_number(out, operation->identity);
    wire_put_bytes(out, operation->removed);
    wire_put_bytes(out, operation->inserted);
}

Operation operation_read(WireReader *reader)
{
    Operation operation;
    operation.kind = (NodeKind)wire_size(reader, NODE_CLOSING_TAG);
    operation.depth = wire_size(reader, UINT16_MAX);
    operation.at = wire_size(reader, SIZE_MAX / 4);
    operation.identity = wire_size(reader, SIZE_MAX);
    operation.removed = wire_bytes(reader);
    operation.inserted = wire_bytes(reader);
    return operation;
}

bool delta_apply(const Delta *delta, Slice older, Buffer *newer, Error *error)
{
    size_t inserted = 0, done = 0;
    EACH (operation, delta)
        inserted += operation->inserted.size;
    if (!buffer_reserve(newer, older.size + inserted))
        return out_of_memory(error);
    EACH (operation, delta) {
        const size_t end = operation->at + operation->removed.size;
        if (operation->at < done || end > older.size ||
            !slice_equal(operation->removed, slice_cut(older, operation->at, end)))
            return FAIL(error, "an operation at byte %zu does not fit the document", operation->at);
        buffer_add(newer, slice_cut(older, done, operation->at));
        buffer_add(newer, operation->inserted);
        done = end;
    }
    buffer_add(newer, slice_from(older, done));
    return buffer_ok(newer, error);
}

void delta_invert(Delta *delta)
{
    size_t shift = 0; /* wraps around while the text has shrunk */
    EACH (operation, delta) {
        operation->at += shift;
        shift += operation->inserted.size - operation->removed.size;
        *operation = operation_inverse(*operation);
    }
}

static int breadth_first(const void *a, const void *b)
{
    const Ranked *left = a, *right = b;
    const int order = compare_sizes(left->operation->depth, right->operation->depth);
    return order ? order : compare_sizes(left->rank, right->rank);
}

bool delta_encode(const Delta *delta, Buffer *out, Error *error)
{
    ARRAY(Ranked) ranked = {0};
    if (!ARRAY_RESERVE(&ranked, delta->count))
        return out_of_memory(error);
    for (; ranked.count < delta->count; ranked.count++)
        ranked.items[ranked.count] = (Ranked){&delta->items[ranked.count], ranked.count};
    ARRAY_SORT(&ranked, breadth_first);
    wire_put_number(out, ranked.count);
    EACH (entry, &ranked) {
        wire_put_number(out, entry->rank);
        operation_write(entry->operation, out);
    }
    ARRAY_FREE(&ranked);
    return buffer_ok(out, error);
}

bool delta_decode(Slice stored, Delta *delta, Error *error)
{
    /* In bytes: its rank and six fields. */
    enum { SMALLEST_OPERATION = 7 };
    WireReader reader = {.rest = stored};
    const size_t count = wire_size(&reader, stored.size / SMALLEST_OPERATION);
    delta->count = 0;
    if (!ARRAY_RESERVE(delta, count))
        return out_of_memory(error);
    /* No stored operation has this kind, so a rank that comes twice shows. */
    for (size_t i = 0; i < count; i++)
        delta->items[i] = (Operation){.kind = NODE_KIND_COUNT};
    for (size_t i = 0; i < count && !reader.is_malformed; i++) {
        Operation *slot = &delta->items[wire_size(&reader, count - 1)];
        reader.is_malformed |= slot->kind != NODE_KIND_COUNT;
        *slot = operation_read(&reader);
    }
    for (size_t i = 1; i < count && !reader.is_malformed; i++)
        reader.is_malformed =
            delta->items[i].at < delta->items[i - 1].at + delta->items[i - 1].removed.size;
    if (!wire_finished(&reader))
        return FAIL(error, "the stored operations are damaged");
    delta->count = count;
    return true;
}

bool delta_of_bytes(Slice older, Slice newer, Delta *delta, Error *error)
{
    const size_t head = slice_common_prefix(older, newer);
    const size_t tail = slice_common_suffix(slice_from(older, head), slice_from(newer, head));
    const Operation operation = {.kind = NODE_BYTES,
                                 .at = head,
                                 .removed = slice_cut(older, head, older.size - tail),
                                 .inserted = slice_cut(newer, head, newer.size - tail)};
    delta->count = 0;
    if (operation.removed.size + operation.inserted.size == 0)
        return true;
    return allocated(ARRAY_PUSH(delta, operation), error);
}
