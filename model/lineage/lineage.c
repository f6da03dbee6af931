/* Composing the lineages of A to B and of B to C takes four steps:
 * 1. The parcels that returned into B lead on into C.
 * 2. Each parcel that returns into C is joined to the latest that left A under its key, which makes
 *    its bytes survivors. One that finds none stays a parcel, for an earlier lineage to claim.
 * 3. The parcels that leave B are traced back into A.
 * 4. What is kept from A to B leads on into C.
 *
 * Parcels are joined by key alone, and no text is at hand: two removals of equal bytes cannot be
 * told apart, and the later one is taken. */
#include "model/lineage/lineage.h"

#include "model/support/table.h"

#include <assert.h>

static void parcels_free(Parcels *parcels)
{
    EACH (parcel, parcels)
        ARRAY_FREE(&parcel->trace);
    ARRAY_FREE(parcels);
}

void lineage_free(Lineage *lineage)
{
    ARRAY_FREE(&lineage->kept);
    parcels_free(&lineage->removed);
    parcels_free(&lineage->returned);
    lineage->is_known = false;
}

bool lineage_set_unchanged(Lineage *lineage, size_t size)
{
    lineage_free(lineage);
    lineage->is_known = true;
    return trace_keep(&lineage->kept, 0, 0, size);
}

Trace *parcels_add(Parcels *parcels, uint64_t key)
{
    return ARRAY_PUSH(parcels, (Parcel){key, {0}}) ? &ARRAY_LAST(parcels).trace : NULL;
}

static bool add_copy(Parcels *parcels, const Parcel *model)
{
    Trace *trace = parcels_add(parcels, model->key);
    return trace && trace_append(trace, &model->trace);
}

bool lineage_copy(Lineage *lineage, const Lineage *model)
{
    lineage_free(lineage);
    if (!model)
        return true;
    lineage->is_known = model->is_known;
    bool ok = trace_append(&lineage->kept, &model->kept);
    EACH (parcel, &model->removed)
        ok = ok && add_copy(&lineage->removed, parcel);
    EACH (parcel, &model->returned)
        ok = ok && add_copy(&lineage->returned, parcel);
    return ok;
}

/* Joins each parcel that returns in `next` to the latest that left under its key, which gives
 * `rejoined` its bytes. The others are still to be joined to something earlier. */
static bool rejoin(Lineage *lineage, const Lineage *next, Trace *rejoined)
{
    Parcels *removed = &lineage->removed;
    Table latest = {0};
    /* For each parcel, the one before it with its key, counted from 1; NO_OFFSET once joined. */
    Offsets earlier = {0};
    bool ok = true;
    for (size_t i = 0; ok && next->returned.count && i < removed->count; i++)
        ok = ARRAY_PUSH(&earlier, table_get(&latest, removed->items[i].key)) &&
             table_set(&latest, removed->items[i].key, i + 1);
    EACH (parcel, &next->returned) {
        const size_t found = ok ? table_get(&latest, parcel->key) : 0;
        if (!found || found > earlier.count) {
            ok = ok && add_copy(&lineage->returned, parcel);
            continue;
        }
        Trace *left = &removed->items[found - 1].trace;
        ok = trace_extend(left, &parcel->trace) && trace_append(rejoined, left) &&
             table_set(&latest, parcel->key, earlier.items[found - 1]);
        ARRAY_FREE(left);
        earlier.items[found - 1] = NO_OFFSET;
    }
    size_t kept = 0;
    for (size_t i = 0; i < removed->count; i++)
        if (i >= earlier.count || earlier.items[i] != NO_OFFSET)
            removed->items[kept++] = removed->items[i];
    removed->count = kept;
    table_free(&latest);
    ARRAY_FREE(&earlier);
    return ok;
}

/* Appends the parcels that leave in `next`, as bytes of the oldest text. */
static bool add_later_removals(Lineage *lineage, const Lineage *next)
{
    Trace back = {0};
    bool ok = !next->removed.count || trace_append(&back, &lineage->kept);
    trace_invert(&back);
    EACH (parcel, &next->removed) {
        ok = ok && add_copy(&lineage->removed, parcel);
        if (!ok)
            break;
        Trace *trace = &ARRAY_LAST(&lineage->removed).trace;
        trace_invert(trace);
        ok = trace_extend(trace, &back);
        trace_invert(trace);
    }
    ARRAY_FREE(&back);
    return ok;
}

bool lineage_extend(Lineage *lineage, const Lineage *next)
{
    if (!lineage->is_known || !next->is_known) {
        lineage_free(lineage);
        return true;
    }
    Trace rejoined = {0};
    bool ok = true;
    assert(trace_is_sorted(&lineage->kept) && trace_is_sorted(&next->kept));
    EACH (parcel, &lineage->returned)
        ok = ok && trace_extend(&parcel->trace, &next->kept);
    ok = ok && rejoin(lineage, next, &rejoined) && add_later_removals(lineage, next) &&
         trace_extend(&lineage->kept, &next->kept) && trace_append(&lineage->kept, &rejoined);
    trace_sort(&lineage->kept);
    ARRAY_FREE(&rejoined);
    return ok;
}

bool lineage_fold(Lineage *lineages, size_t count)
{
    /* From the left the work is quadratic, but only so does a parcel that has left twice come back
     * twice. Runs keep that, and the runs are then joined in pairs. */
    enum { RUN = 64 };
    bool ok = true;
    for (size_t i = 0; i < count; i++) {
        if (i % RUN == 0)
            continue;
        ok = ok && lineage_extend(&lineages[i - i % RUN], &lineages[i]);
        lineage_free(&lineages[i]);
    }
    for (size_t step = RUN; step < count; step *= 2) {
        for (size_t i = 0; i + step < count; i += 2 * step) {
            ok = ok && lineage_extend(&lineages[i], &lineages[i + step]);
            lineage_free(&lineages[i + step]);
        }
    }
    return ok;
}

/* Whether any byte that the trace leads to is one that `other` comes from. */
static bool leads_into(const Trace *trace, const Trace *other)
{
    EACH (piece, trace) {
        const size_t index = trace_index_after(other, piece->to);
        if (index < other->count && other->items[index].from < piece->to + piece->size)
            return true;
    }
    return false;
}

static bool is_latest_with_its_key(const Parcels *parcels, size_t index)
{
    for (size_t later = index + 1; later < parcels->count; later++)
        if (parcels->items[later].key == parcels->items[index].key)
            return false;
    return true;
}

bool lineage_add_revived(Lineage *onward, const Lineage *remote, const Trace *own)
{
    Trace taken = {0}; /* from the bytes of the result that have their origin already */
    bool ok = trace_append(&taken, &onward->kept);
    trace_invert(&taken);
    for (size_t i = remote->removed.count; ok && onward->is_known && i-- > 0;) {
        /* From the parcel back to the base, and on to the result. */
        Parcel back = {remote->removed.items[i].key, {0}};
        ok = trace_append(&back.trace, &remote->removed.items[i].trace);
        trace_invert(&back.trace);
        ok = ok && trace_extend(&back.trace, own);
        /* Only the latest parcel under a key would be joined. */
        if (ok && back.trace.count && is_latest_with_its_key(&remote->removed, i) &&
            !leads_into(&back.trace, &taken))
            ok = add_copy(&onward->returned, &back);
        ARRAY_FREE(&back.trace);
    }
    ARRAY_FREE(&taken);
    return ok;
}

/* How many bytes of the stretch survive; NO_OFFSET if any does so in another place. */
static size_t kept_within(const Trace *trace, Piece stretch)
{
    const Span from = {stretch.from, stretch.from + stretch.size};
    size_t size = 0;
    for (size_t i = trace_index_after(trace, from.start);
         i < trace->count && trace->items[i].from < from.end; i++) {
        const Piece piece = trace_piece_within(trace->items[i], from);
        if (piece.to - stretch.to != piece.from - stretch.from)
            return NO_OFFSET;
        size += piece.size;
    }
    return size;
}

/* Takes the bytes that `gone` comes from out of a trace. */
static bool cut_out(Trace *trace, const Trace *gone)
{
    Trace rest = {0};
    bool ok = true;
    EACH (piece, trace) {
        /* Keeps what lies before each piece of `gone` in turn, and then what lies after the last.
         */
        size_t start = piece->from;
        for (size_t i = trace_index_after(gone, start); ok && start < piece->from + piece->size;
             i++) {
            const size_t end = i < gone->count ? gone->items[i].from : SIZE_MAX;
            ok = end <= start || trace_add(&rest, trace_piece_within(*piece, (Span){start, end}));
            start = i < gone->count ? end + gone->items[i].size : SIZE_MAX;
        }
    }
    ARRAY_FREE(trace);
    *trace = rest;
    return ok;
}

/* Whether some of the stretch is not kept, and no byte of it is known to have moved out or in.
 * `back` is the inverse of `kept`. */
static bool was_retyped(const Trace *kept, const Trace *back, Piece stretch)
{
    const Piece inverse = {stretch.to, stretch.from, stretch.size, 0, BASIS_PLAIN};
    return kept_within(kept, stretch) < stretch.size && kept_within(back, inverse) != NO_OFFSET;
}

bool lineage_mend(Lineage *lineage, const Trace *equal)
{
    Trace back = {0}, mended = {0};
    bool ok = trace_append(&back, &lineage->kept);
    trace_invert(&back);
    EACH (stretch, equal)
        if (ok && was_retyped(&lineage->kept, &back, *stretch))
            ok = trace_add(&mended, *stretch);
    if (mended.count) {
        EACH (parcel, &lineage->removed)
            ok = ok && cut_out(&parcel->trace, &mended);
        ok = ok && cut_out(&lineage->kept, &mended) && trace_append(&lineage->kept, &mended);
        trace_sort(&lineage->kept);
        trace_invert(&mended);
        EACH (parcel, &lineage->returned) {
            trace_invert(&parcel->trace);
            ok = ok && cut_out(&parcel->trace, &mended);
            trace_invert(&parcel->trace);
        }
    }
    ARRAY_FREE(&back);
    ARRAY_FREE(&mended);
    return ok;
}

static void write_parcels(const Parcels *parcels, Buffer *out)
{
    wire_put_number(out, parcels->count);
    EACH (parcel, parcels) {
        wire_put_fixed(out, parcel->key);
        trace_write(&parcel->trace, out);
    }
}

void lineage_write(const Lineage *lineage, Buffer *out)
{
    if (!lineage->is_known)
        return;
    trace_write(&lineage->kept, out);
    write_parcels(&lineage->removed, out);
    write_parcels(&lineage->returned, out);
}

void lineage_write_counted(const Lineage *lineage, Buffer *out)
{
    Buffer stored = {0};
    if (lineage)
        lineage_write(lineage, &stored);
    wire_put_bytes(out, buffer_slice(&stored));
    out->failed |= stored.failed;
    buffer_free(&stored);
}

static bool read_parcels(WireReader *reader, Parcels *parcels)
{
    for (size_t count = wire_size(reader, reader->rest.size); count-- && !reader->is_malformed;) {
        Trace *trace = parcels_add(parcels, wire_fixed(reader));
        if (!trace || !trace_read(reader, trace))
            return false;
    }
    return true;
}

bool lineage_read(Slice stored, Lineage *lineage, Error *error)
{
    WireReader reader = {.rest = stored};
    lineage_free(lineage);
    lineage->is_known = stored.size > 0;
    if (!lineage->is_known)
        return true;
    if (!trace_read(&reader, &lineage->kept) || !read_parcels(&reader, &lineage->removed) ||
        !read_parcels(&reader, &lineage->returned))
        return out_of_memory(error);
    return wire_finished(&reader) || FAIL(error, "the stored lineage is damaged");
}
