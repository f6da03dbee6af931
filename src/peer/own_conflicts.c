/* A merge's batch lists what gave way in it. A site goes through each merge that its base covers,
 * once, and takes up the conflicts if one of the parents alone had an edit of the site's. It does
 * not ask whose edit on that side the conflict was about, so all authors of a side are told. */
#include "src/peer/own_conflicts.h"

#include "src/peer/version_merge.h"

typedef struct {
    const SharedFolder *shared;
    Asides *asides;
    const Batch *batch;
    Span own[BATCH_MERGE]; /* this site's edits that only that parent has */
    Buffer authors[BATCH_MERGE];
    Buffer text;   /* the merge's */
    Table repeats; /* how often each key has come in it */
} MergeReading;

static size_t other_parent(size_t parent)
{
    return BATCH_MERGE - 1 - parent;
}

/* The numbers of the site's edits that only `edits` has: after `start`, up to `end`. A site that
 * was restored from a backup answers for what it wrote under its former id too. */
static Span own_edits(const Site *site, const StateVector *edits, const StateVector *other)
{
    Span found = {0};
    EACH (progress, edits) {
        const uint64_t shared = vector_at(other, progress->site);
        const SiteBatch *last = site_batch_find(site, progress->site, progress->number);
        if (progress->number > shared && (progress->site == site->id || (last && last->is_own)))
            found = (Span){(size_t)shared, (size_t)progress->number};
    }
    return found;
}

static bool collect(MergeReading *reading, const BatchConflict *conflict, Error *error)
{
    Site *site = reading->shared->site;
    const size_t loser = conflict->parent, winner = other_parent(loser);
    const bool is_own = span_size(reading->own[loser]);
    const Span edits = reading->own[is_own ? loser : winner];
    /* The key goes by the change, since two sites may have made the same merge; and by a count,
     * since the same sentence may stand twice in it. */
    uint64_t key = hash_mix(slice_hash(conflict->wanted), slice_hash(conflict->description));
    size_t *repeats = table_at(&reading->repeats, key);
    bool is_new = false;
    if (!repeats)
        return out_of_memory(error);
    key = hash_mix(key, ++*repeats);
    if (conflict->is_combined && !is_own)
        return true;
    return site_batches_note_conflict(site, key, edits, &is_new, error) &&
           (!is_new || asides_add(reading->asides, site,
                                  (Aside){.key = hash_mix(key, edits.end),
                                          .is_own = is_own,
                                          .conflict = *conflict,
                                          .author = buffer_slice(&reading->authors[loser]),
                                          .winner = buffer_slice(&reading->authors[winner]),
                                          .without = reading->batch->version.digest},
                                  buffer_slice(&reading->text), error));
}

static bool read_merge(MergeReading *reading, Texts *texts, SiteBatch *held, Error *error)
{
    Site *site = reading->shared->site;
    const PeerVersion *parents = held->batch.parents;
    Buffer body = {0};
    Error fault = {0};
    bool can = true;
    for (size_t i = 0; i < BATCH_MERGE; i++)
        reading->own[i] = own_edits(site, &parents[i].edits, &parents[other_parent(i)].edits);
    /* The body stays empty if the merge is of no concern, or is damaged. */
    const bool is_concerned = span_size(reading->own[0]) || span_size(reading->own[1]);
    bool ok = !is_concerned || site_batch_read_body(site, held, &body, &fault) ||
              fault.kind == ERROR_DAMAGED;
    if (!ok)
        *error = fault;
    WireReader reader = {.rest = buffer_slice(&body)};
    for (size_t i = 0; i < BATCH_MERGE; i++)
        (void)batch_take_step(&reader);
    for (size_t i = 0; ok && reader.rest.size && i < BATCH_MERGE; i++) {
        version_merge_add_authors(reading->shared, &parents[i].edits,
                                  &parents[other_parent(i)].edits, &reading->authors[i]);
        ok = buffer_ok(&reading->authors[i], error);
    }
    ok = ok && (!reader.rest.size ||
                texts_make(texts, held->batch.version.digest, &reading->text, &can, error));
    while (ok && can && reader.rest.size && !reader.is_malformed) {
        const BatchConflict conflict = batch_take_conflict(&reader);
        ok = reader.is_malformed || collect(reading, &conflict, error);
    }
    held->is_reported = can;
    buffer_free(&body);
    return ok && (!can || site_batch_save(site, held, error));
}

bool own_conflicts_collect(const SharedFolder *shared, Texts *texts, Asides *asides, Error *error)
{
    const Site *site = shared->site;
    bool ok = true;
    EACH (held, &site->held) {
        MergeReading reading = {.shared = shared, .asides = asides, .batch = &(*held)->batch};
        if (!ok || (*held)->is_reported ||
            !vector_covers(&site->base.edits, &(*held)->batch.version.edits))
            continue;
        ok = read_merge(&reading, texts, *held, error);
        for (size_t i = 0; i < BATCH_MERGE; i++)
            buffer_free(&reading.authors[i]);
        buffer_free(&reading.text);
        table_free(&reading.repeats);
    }
    return ok;
}
