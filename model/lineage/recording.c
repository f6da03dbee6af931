/* The operations are replayed on a text that has no bytes, only their origins. It is held as two
 * stacks of stretches that meet at the last operation, so that neighbouring ones cost little.
 * Deleted stretches go on a third, from which an insertion with the same identity takes them back.
 *
 * An insertion without such a deletion may still be a paste, through another program's clipboard or
 * across a save. If it is distinctive enough, it takes back the latest deletion of the same bytes,
 * or else returns as a parcel. Anything shorter counts as typed, even if it was pasted. */
#include "model/lineage/recording.h"

#include "model/support/table.h"
#include "model/support/text.h"

#include <assert.h>

enum {
    /* An insertion of this many words and names that equals a deletion is that, pasted. */
    FEWEST_TOKENS_RETURNED = 5,
    /* Undo and the clipboard reach no further back across a save. */
    MOST_PARCELS = 256,
    /* In bytes. One alone is a key that was pressed, and would match any other. */
    SMALLEST_PARCEL = 2,
};

#define OLDER_TEXT 0
#define TYPED NO_OFFSET

/* Where a stretch of bytes comes from. */
typedef struct {
    size_t source; /* OLDER_TEXT, TYPED, or the number of a returned parcel from 1 */
    size_t from, size, moves;
} Origin;

typedef ARRAY(Origin) Origins;

typedef struct {
    Slice bytes;
    Span origins; /* indices in Replay.deleted */
    bool is_back;
} Deletion;

typedef struct {
    Origins before, after, deleted;
    size_t position; /* where `before` and `after` meet */
    ARRAY(Deletion) deletions;
    Table by_identity, by_key; /* the latest such deletion, counted from 1 */
    Lineage *lineage;
} Replay;

uint64_t recording_parcel_key(Slice bytes)
{
    return slice_hash(text_trim_space(bytes));
}

/* Moves `size` bytes from the top of one stack to another. */
static bool shift_bytes(Origins *source, Origins *target, size_t size, Direction direction)
{
    while (size && source->count) {
        Origin *top = &ARRAY_LAST(source);
        Origin part = {top->source, top->from, min_size(size, top->size), top->moves};
        top->size -= part.size;
        if (direction == FORWARDS)
            top->from += part.size;
        else
            part.from += top->size;
        source->count -= top->size == 0;
        size -= part.size;
        if (!ARRAY_PUSH(target, part))
            return false;
    }
    return true;
}

static bool add_typed(Replay *replay, size_t size)
{
    Origins *before = &replay->before;
    if (before->count && ARRAY_LAST(before).source == TYPED) {
        ARRAY_LAST(before).size += size;
        return true;
    }
    return !size || ARRAY_PUSH(before, (Origin){TYPED, 0, size, 0});
}

static Span without_margins(Slice bytes)
{
    const size_t start = skip_space(bytes, 0);
    return (Span){start, start + text_trim_space(bytes).size};
}

/* Appends the origins of a part of what was deleted. */
static bool copy_origins(const Replay *replay, const Deletion *deletion, Span part, Origins *out)
{
    for (size_t i = deletion->origins.start, at = 0; i < deletion->origins.end; i++) {
        const Origin origin = replay->deleted.items[i];
        const Piece piece =
            trace_piece_within((Piece){at, origin.from, origin.size, 0, BASIS_PLAIN}, part);
        if (piece.size &&
            !ARRAY_PUSH(out, (Origin){origin.source, piece.to, piece.size, origin.moves + 1}))
            return false;
        at += origin.size;
    }
    return true;
}

static bool is_distinctive(Slice bytes)
{
    size_t tokens = 0;
    bool was_in_token = false;
    for (size_t at = 0; at < bytes.size && tokens < FEWEST_TOKENS_RETURNED;
         at += utf8_read(bytes, at).size) {
        const uint32_t code = utf8_read(bytes, at).code;
        tokens += unicode_is_word_character(code) && (!was_in_token || unicode_is_unspaced(code));
        was_in_token = unicode_is_word_character(code);
    }
    return tokens == FEWEST_TOKENS_RETURNED;
}

/* Inserts `bytes` as those of the deletion. If the white space around them differs, it is new. */
static bool bring_back(Replay *replay, Deletion *deletion, Slice bytes)
{
    const bool is_exact = slice_equal(deletion->bytes, bytes);
    const Span core = is_exact ? (Span){0, bytes.size} : without_margins(bytes);
    const Span deleted = is_exact ? core : without_margins(deletion->bytes);
    assert(!deletion->is_back && span_size(core) == span_size(deleted));
    deletion->is_back = true;
    return add_typed(replay, core.start) &&
           copy_origins(replay, deletion, deleted, &replay->before) &&
           add_typed(replay, bytes.size - core.end);
}

/* Inserts bytes that may have left before these operations began. */
static bool return_parcel(Replay *replay, Slice bytes)
{
    Parcels *returned = &replay->lineage->returned;
    const Span core = without_margins(bytes);
    return add_typed(replay, core.start) && parcels_add(returned, recording_parcel_key(bytes)) &&
           ARRAY_PUSH(&replay->before, (Origin){returned->count, 0, span_size(core), 1}) &&
           add_typed(replay, bytes.size - core.end);
}

/* The deletion with this number, if it took these bytes and they are not back yet; else NULL. */
static Deletion *deletion_of(const Replay *replay, size_t number, Slice bytes)
{
    if (!number)
        return NULL;
    Deletion *deletion = &replay->deletions.items[number - 1];
    const bool fits =
        !deletion->is_back && slice_equal(text_trim_space(deletion->bytes), text_trim_space(bytes));
    return fits ? deletion : NULL;
}

/* `earlier` is the number of the last deletion with the operation's identity. */
static bool replay_insertion(Replay *replay, const Operation *operation, size_t earlier)
{
    const Slice bytes = operation->inserted;
    Deletion *deletion = deletion_of(replay, earlier, bytes);
    replay->position += bytes.size;
    if (deletion)
        return bring_back(replay, deletion, bytes);
    /* A second paste of one cut is a copy, and what replaces something is new. */
    if (earlier || operation->removed.size || text_trim_space(bytes).size < SMALLEST_PARCEL ||
        !(operation->identity || is_distinctive(bytes)))
        return add_typed(replay, bytes.size);
    deletion = deletion_of(replay, table_get(&replay->by_key, recording_parcel_key(bytes)), bytes);
    return deletion ? bring_back(replay, deletion, bytes) : return_parcel(replay, bytes);
}

static bool replay_deletion(Replay *replay, const Operation *operation)
{
    const Slice bytes = operation->removed;
    const size_t first = replay->deleted.count;
    return shift_bytes(&replay->after, &replay->deleted, bytes.size, FORWARDS) &&
           ARRAY_PUSH(&replay->deletions,
                      (Deletion){bytes, {first, replay->deleted.count}, false}) &&
           (!operation->identity ||
            table_set(&replay->by_identity, operation->identity, replay->deletions.count)) &&
           (bytes.size < SMALLEST_PARCEL ||
            table_set(&replay->by_key, recording_parcel_key(bytes), replay->deletions.count));
}

/* Makes the two stacks meet at `at`. */
static bool seek(Replay *replay, size_t at)
{
    const size_t position = replay->position;
    replay->position = at;
    return at < position ? shift_bytes(&replay->before, &replay->after, position - at, BACKWARDS)
                         : shift_bytes(&replay->after, &replay->before, at - position, FORWARDS);
}

static bool replay_operation(Replay *replay, const Operation *operation)
{
    const size_t earlier =
        operation->identity ? table_get(&replay->by_identity, operation->identity) : 0;
    return seek(replay, operation->at) &&
           (!operation->removed.size || replay_deletion(replay, operation)) &&
           (!operation->inserted.size || replay_insertion(replay, operation, earlier));
}

/* A parcel of only typed bytes is empty. It is still needed, or an older one would come back. */
static bool add_removed(Replay *replay, const Deletion *deletion)
{
    Origins origins = {0};
    Trace *trace = parcels_add(&replay->lineage->removed, recording_parcel_key(deletion->bytes));
    bool ok = trace && copy_origins(replay, deletion, without_margins(deletion->bytes), &origins);
    size_t to = 0;
    EACH (origin, &origins) {
        /* Being taken out is not yet a move. */
        const Piece piece = {origin->from, to, origin->size, origin->moves - 1, BASIS_PLAIN};
        if (ok && origin->source == OLDER_TEXT)
            ok = trace_add(trace, piece);
        to += origin->size;
    }
    if (ok)
        trace_sort(trace);
    ARRAY_FREE(&origins);
    return ok;
}

static bool is_parcel(const Deletion *deletion)
{
    return !deletion->is_back && text_trim_space(deletion->bytes).size >= SMALLEST_PARCEL;
}

/* Fills the traces that lead into the text as it ends up, which has `size` bytes. */
static bool add_survivors(Replay *replay, size_t size)
{
    Lineage *lineage = replay->lineage;
    size_t to = 0;
    bool ok = seek(replay, size);
    EACH (origin, &replay->before) {
        if (ok && origin->source != TYPED) {
            Trace *trace = origin->source == OLDER_TEXT
                               ? &lineage->kept
                               : &lineage->returned.items[origin->source - 1].trace;
            ok = trace_add(trace,
                           (Piece){origin->from, to, origin->size, origin->moves, BASIS_PLAIN});
        }
        to += origin->size;
    }
    /* Every byte has exactly one origin. */
    assert(!ok || to == size);
    trace_sort(&lineage->kept);
    EACH (parcel, &lineage->returned)
        trace_sort(&parcel->trace);
    return ok;
}

static bool add_latest_removals(Replay *replay)
{
    const Deletion *deletions = replay->deletions.items;
    size_t first = replay->deletions.count;
    for (size_t count = 0; first && count < MOST_PARCELS;)
        count += is_parcel(&deletions[--first]);
    for (size_t i = first; i < replay->deletions.count; i++)
        if (is_parcel(&deletions[i]) && !add_removed(replay, &deletions[i]))
            return false;
    return true;
}

bool recording_lineage(const Operations *operations, size_t older_size, Lineage *lineage)
{
    Replay replay = {.lineage = lineage};
    size_t size = older_size;
    bool ok = lineage_set_unchanged(lineage, 0) &&
              ARRAY_PUSH(&replay.after, (Origin){OLDER_TEXT, 0, older_size, 0});
    EACH (operation, operations) {
        ok = ok && replay_operation(&replay, operation);
        size = size - operation->removed.size + operation->inserted.size;
    }
    ok = ok && add_survivors(&replay, size) && add_latest_removals(&replay);
    ARRAY_FREE(&replay.before);
    ARRAY_FREE(&replay.after);
    ARRAY_FREE(&replay.deleted);
    ARRAY_FREE(&replay.deletions);
    table_free(&replay.by_identity);
    table_free(&replay.by_key);
    return ok;
}
