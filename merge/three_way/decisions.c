#include "merge/three_way/decisions.h"

#include "merge/reconcile/conflicts.h"
#include "merge/reconcile/settle.h"
#include "merge/reconcile/state.h"
#include "merge/three_way/choose.h"

uint64_t merge_identity(const Merge *merge)
{
    return hash_mix(slice_hash(merge->texts[VERSION_BASE]),
                    slice_hash(merge->texts[VERSION_REMOTE]));
}

/* The same as long as the conflict's changes are, whatever else the local side has done since. */
static uint64_t fingerprint(const Merge *merge, const Conflict *conflict)
{
    uint64_t hash = 0;
    EACH (compound, &conflict->changes) {
        for (const Change *part = *compound; part; part = part->next_part) {
            const Slice brought = change_is_form_or_space(part)
                                      ? slice_of("")
                                      : slice_span(merge->texts[part->side], part->after);
            hash = hash_mix(hash_mix(hash_mix(hash, part->kind), part->before.start),
                            slice_hash(brought));
        }
    }
    return hash;
}

void merge_save_decisions(const Merge *merge, Decided which, Buffer *out)
{
    EACH (conflict, &merge->conflicts) {
        if (!conflict->choice || (conflict->is_by_policy && which == DECIDED_BY_PERSON))
            continue;
        wire_put_fixed(out, fingerprint(merge, conflict));
        wire_put_number(out, conflict->choice);
        wire_put_number(out, conflict->changes.count);
        EACH (compound, &conflict->changes)
            buffer_add_byte(out, (char)(*compound)->is_dropped);
        wire_put_bytes(out, buffer_slice(&conflict->unrevised));
        wire_put_bytes(out, buffer_slice(&conflict->revised));
    }
}

typedef struct {
    Merge *merge;
    Table by_fingerprint; /* the conflicts' numbers from 1 */
    size_t indexed;
} Loader;

/* A choice can uncover the conflict that a later decision is about, so a miss settles first. */
static size_t find_conflict(Loader *loader, uint64_t wanted)
{
    Merge *merge = loader->merge;
    if (!table_get(&loader->by_fingerprint, wanted) && !settle_quietly(merge))
        return 0;
    for (; loader->indexed < merge->conflicts.count; loader->indexed++) {
        const uint64_t key = fingerprint(merge, &merge->conflicts.items[loader->indexed]);
        merge->failed |= !table_set(&loader->by_fingerprint, key, loader->indexed + 1);
    }
    return table_get(&loader->by_fingerprint, wanted);
}

static void load_one(Loader *loader, WireReader *reader)
{
    Merge *merge = loader->merge;
    const uint64_t wanted = wire_fixed(reader);
    const Choice choice = (Choice)wire_size(reader, CHOICE_OPERATIONS);
    const Slice dropped = wire_bytes(reader), unrevised = wire_bytes(reader),
                revised = wire_bytes(reader);
    const size_t number = reader->is_malformed ? 0 : find_conflict(loader, wanted);
    Conflict *conflict = number ? &merge->conflicts.items[number - 1] : NULL;
    Error error;
    if (!conflict || conflict->choice || conflict->changes.count != dropped.size)
        return;
    for (size_t n = 0; n < dropped.size; n++)
        conflict->changes.items[n]->is_dropped = dropped.data[n] != 0;
    /* One side is never refused, so there is no need to try it. */
    if (choice <= CHOICE_REMOTE) {
        conflict->choice = choice;
        merge_unsettle(merge);
    } else if (!merge_choose(merge, number - 1, choice, &error)) {
        merge->failed |= error.kind == ERROR_MEMORY;
        return;
    }
    conflict = &merge->conflicts.items[number - 1];
    merge->failed |= revised.size && (!buffer_assign(&conflict->unrevised, unrevised, &error) ||
                                      !buffer_assign(&conflict->revised, revised, &error));
}

void merge_load_decisions(Merge *merge, Slice saved)
{
    Loader loader = {.merge = merge};
    for (WireReader reader = {.rest = saved}; reader.rest.size && !reader.is_malformed;)
        load_one(&loader, &reader);
    (void)settle_quietly(merge);
    table_free(&loader.by_fingerprint);
}
