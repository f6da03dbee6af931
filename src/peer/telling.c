#include "src/peer/telling.h"

#include "src/peer/merging.h"

typedef struct {
    const Shared *shared;
    Told *told;
    const Batch *batch;
    Span own[BATCH_MERGE]; /* this site's edits that only that parent has */
    Buffer authors[BATCH_MERGE];
    Buffer text;
    Table repeats;
} Telling;

/* A site that was restored from a backup answers for what it wrote under its former name too. */
static Span own_edits(const Site *site, const StateVector *edits, const StateVector *other)
{
    Span found = {0};
    EACH (progress, edits) {
        const uint64_t shared = vector_at(other, progress->site);
        const Held *last = site_held(site, progress->site, progress->number);
        if (progress->number > shared && (progress->site == site->id || (last && last->is_own)))
            found = (Span){(size_t)shared, (size_t)progress->number};
    }
    return found;
}

static bool tell(Telling *telling, const BatchConflict *conflict, Error *error)
{
    Site *site = telling->shared->site;
    const size_t loser = conflict->parent, winner = BATCH_MERGE - 1 - loser;
    const bool is_own = span_size(telling->own[loser]);
    const Span edits = telling->own[is_own ? loser : winner];
    /* Two sites may have made the same merge. The same sentence may stand twice in it. */
    uint64_t key = hash_mix(slice_hash(conflict->wanted), slice_hash(conflict->description));
    size_t *repeats = table_at(&telling->repeats, key);
    bool is_new = false;
    if (!repeats)
        return out_of_memory(error);
    key = hash_mix(key, ++*repeats);
    if (conflict->is_combined && !is_own)
        return true;
    return site_note_told(site, key, edits, &is_new, error) &&
           (!is_new || told_add(telling->told, site,
                                (Aside){.key = hash_mix(key, edits.end),
                                        .is_own = is_own,
                                        .conflict = *conflict,
                                        .author = buffer_slice(&telling->authors[loser]),
                                        .rival = buffer_slice(&telling->authors[winner]),
                                        .without = telling->batch->version.digest},
                                buffer_slice(&telling->text), error));
}

static bool tell_of_merge(Telling *telling, Texts *texts, Held *held, Error *error)
{
    Site *site = telling->shared->site;
    const PeerVersion *parents = held->batch.parents;
    Buffer body = {0};
    Error fault = {0};
    bool can = true;
    for (size_t i = 0; i < BATCH_MERGE; i++)
        telling->own[i] = own_edits(site, &parents[i].edits, &parents[BATCH_MERGE - 1 - i].edits);
    bool ok = !(span_size(telling->own[0]) || span_size(telling->own[1])) ||
              site_read_body(site, held, &body, &fault) || fault.kind == ERROR_DAMAGED;
    if (!ok)
        *error = fault;
    WireReader reader = {.rest = buffer_slice(&body)};
    for (size_t i = 0; i < BATCH_MERGE; i++)
        (void)batch_take_step(&reader);
    for (size_t i = 0; ok && reader.rest.size && i < BATCH_MERGE; i++) {
        merging_add_authors(telling->shared, &parents[i].edits, &parents[BATCH_MERGE - 1 - i].edits,
                            &telling->authors[i]);
        ok = buffer_ok(&telling->authors[i], error);
    }
    ok = ok && (!reader.rest.size ||
                texts_make(texts, held->batch.version.digest, &telling->text, &can, error));
    while (ok && can && reader.rest.size && !reader.failed) {
        const BatchConflict conflict = batch_take_conflict(&reader);
        ok = reader.failed || tell(telling, &conflict, error);
    }
    held->is_told = can;
    buffer_free(&body);
    return ok && (!can || site_update(site, held, error));
}

bool telling_of_conflicts(const Shared *shared, Texts *texts, Told *told, Error *error)
{
    const Site *site = shared->site;
    bool ok = true;
    EACH (held, &site->held) {
        Telling telling = {.shared = shared, .told = told, .batch = &(*held)->batch};
        if (!ok || (*held)->is_told ||
            !vector_covers(&site->base.edits, &(*held)->batch.version.edits))
            continue;
        ok = tell_of_merge(&telling, texts, *held, error);
        for (size_t i = 0; i < BATCH_MERGE; i++)
            buffer_free(&telling.authors[i]);
        buffer_free(&telling.text);
        table_free(&telling.repeats);
    }
    return ok;
}
