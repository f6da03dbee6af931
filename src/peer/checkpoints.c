#include "src/peer/checkpoints.h"

bool checkpoint_outranks(const Held *held, const Held *other)
{
    const Batch *a = &held->batch, *b = other ? &other->batch : NULL;
    if (!b)
        return true;
    int order = compare_sizes(vector_sum(&a->version.edits), vector_sum(&b->version.edits));
    order = order ? order : (a->kind == BATCH_CHECKPOINT) - (b->kind == BATCH_CHECKPOINT);
    order = order ? order : compare_sizes(vector_sum(&a->replaces), vector_sum(&b->replaces));
    order = order ? order : memcmp(&b->version.digest, &a->version.digest, sizeof(Digest));
    return order ? order > 0 : a->site > b->site;
}

const Held *checkpoint_preferred(const Site *site, const StateVector *edits)
{
    const Held *best = NULL;
    EACH (held, &site->held)
        if (!(*held)->is_broken && vector_equal(&(*held)->batch.version.edits, edits) &&
            checkpoint_outranks(*held, best))
            best = *held;
    return best;
}

static bool is_checkpoint_within(const Held *held, const StateVector *edits)
{
    return held->batch.kind == BATCH_CHECKPOINT && !held->is_broken &&
           (!edits || vector_covers(edits, &held->batch.version.edits));
}

const Held *checkpoint_best(const Site *site, const StateVector *edits)
{
    const Held *best = NULL;
    EACH (held, &site->held)
        if ((*held)->size && is_checkpoint_within(*held, edits) && checkpoint_outranks(*held, best))
            best = *held;
    return best;
}

bool checkpoints_add_replaced(const Site *site, const StateVector *edits, StateVector *replaced)
{
    EACH (held, &site->held)
        if (is_checkpoint_within(*held, edits) && !vector_join(replaced, &(*held)->batch.replaces))
            return false;
    return true;
}

/* A site's batches up to its last edit hold nothing that this edit does not, but for conflicts that
 * they tell of. So the site may lack some of them. */
bool checkpoint_reach(const Site *site, const StateVector *edits, StateVector *replaced,
                      Error *error)
{
    bool ok = vector_copy(replaced, edits) && checkpoints_add_replaced(site, edits, replaced);
    EACH (held, &site->held) {
        const uint64_t id = (*held)->batch.site;
        for (const Held *next; ok && (next = site_held(site, id, vector_at(replaced, id) + 1)) &&
                               vector_covers(edits, &next->batch.version.edits);)
            ok = vector_raise(replaced, id, next->batch.number);
    }
    return allocated(ok, error);
}

bool checkpoint_write(Site *site, const PeerVersion *version, Slice text, Error *error)
{
    Batch batch = {.kind = BATCH_CHECKPOINT};
    Held *held = NULL;
    /* The first text of all is an edit too, and replaces nothing. */
    const bool is_first = vector_at(&version->edits, site->id) > site->written;
    const bool ok = allocated(peer_version_copy(&batch.version, version), error) &&
                    (is_first || checkpoint_reach(site, &version->edits, &batch.replaces, error)) &&
                    site_write(site, &batch, text, &held, error);
    batch_free(&batch);
    return ok;
}
