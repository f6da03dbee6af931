#include "merge/decisions.h"

#include "merge/reconcile/state.h"

uint64_t merge_identity(const Merge *merge)
{
    return hash_mix(slice_hash(merge->texts[VERSION_BASE]),
                    slice_hash(merge->texts[VERSION_REMOTE]));
}

/* The same as long as the conflict's changes are, whatever else the local side has done since. */
static uint64_t fingerprint(const Merge *merge, const Conflict *conflict)
{
    uint64_t hash = 0;
    EACH (whole, &conflict->changes) {
        for (const Change *part = *whole; part; part = part->next_part) {
            const Slice brought = part->kind >= CHANGE_FORM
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
        EACH (whole, &conflict->changes)
            buffer_add_byte(out, (char)(*whole)->is_dropped);
        wire_put_bytes(out, buffer_slice(&conflict->unrevised));
        wire_put_bytes(out, buffer_slice(&conflict->revised));
    }
}

static void load_one(Merge *merge, WireReader *reader)
{
    const uint64_t wanted = wire_fixed(reader);
    const Choice choice = (Choice)wire_size(reader, CHOICE_OPERATIONS);
    const Slice dropped = wire_bytes(reader), unrevised = wire_bytes(reader),
                revised = wire_bytes(reader);
    Error ignored;
    for (size_t i = 0; i < merge->conflicts.count && !reader->failed; i++) {
        Conflict *conflict = &merge->conflicts.items[i];
        if (conflict->choice || conflict->changes.count != dropped.size ||
            fingerprint(merge, conflict) != wanted)
            continue;
        for (size_t n = 0; n < dropped.size; n++)
            conflict->changes.items[n]->is_dropped = dropped.data[n] != 0;
        if (!merge_choose(merge, i, choice, &ignored) || !revised.size)
            return;
        conflict = &merge->conflicts.items[i];
        if (!buffer_assign(&conflict->unrevised, unrevised, &ignored) ||
            !buffer_assign(&conflict->revised, revised, &ignored))
            (void)merge_choose(merge, i, CHOICE_NONE, &ignored);
        return;
    }
}

void merge_load_decisions(Merge *merge, Slice saved)
{
    for (WireReader reader = {.rest = saved}; reader.rest.size && !reader.failed;)
        load_one(merge, &reader);
}
