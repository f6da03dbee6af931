/* A checkpoint has the text of a version, and a vector `replaces`: for each site, the batches up to
 * that number lead to no edit that the checkpoint lacks. A newcomer starts from the best checkpoint
 * and skips those, and upkeep.c removes them in time.
 *
 * What is given up is the history: a text that only those batches made can no longer be the base of
 * a merge, and the conflicts in them are no longer reported. */
#include "src/peer/checkpoints.h"

#include "src/peer/preference.h"

static bool is_checkpoint_within(const SiteBatch *held, const StateVector *edits)
{
    return held->batch.kind == BATCH_CHECKPOINT && !held->is_broken &&
           (!edits || vector_covers(edits, &held->batch.version.edits));
}

const SiteBatch *checkpoint_best(const Site *site, const StateVector *edits)
{
    const SiteBatch *best = NULL;
    EACH (held, &site->held)
        if ((*held)->size && is_checkpoint_within(*held, edits) && preference_outranks(*held, best))
            best = *held;
    return best;
}

bool checkpoint_add_replaced(const Site *site, const StateVector *edits, StateVector *replaced)
{
    EACH (held, &site->held)
        if (is_checkpoint_within(*held, edits) && !vector_join(replaced, &(*held)->batch.replaces))
            return false;
    return true;
}

/* It starts from the edits: a site's batches up to its last edit hold nothing that this edit does
 * not, but for conflicts that they tell of, so they need not all be held. After that come the
 * merges and checkpoints of each site, for as long as they are held in a row and have no other
 * edits. */
bool checkpoint_reach(const Site *site, const StateVector *edits, StateVector *replaced,
                      Error *error)
{
    bool ok = vector_copy(replaced, edits) && checkpoint_add_replaced(site, edits, replaced);
    EACH (held, &site->held) {
        const uint64_t id = (*held)->batch.site;
        while (ok) {
            const SiteBatch *next = site_batch_find(site, id, vector_at(replaced, id) + 1);
            if (!next || !vector_covers(edits, &next->batch.version.edits))
                break;
            ok = vector_raise(replaced, id, next->batch.number);
        }
    }
    return allocated(ok, error);
}

bool checkpoint_write(Site *site, const PeerVersion *version, Slice text, Error *error)
{
    Batch batch = {.kind = BATCH_CHECKPOINT};
    SiteBatch *held = NULL;
    /* The first text of all is an edit too, and replaces nothing. */
    const bool is_first = vector_at(&version->edits, site->id) > site->written;
    const bool ok = allocated(peer_version_copy(&batch.version, version), error) &&
                    (is_first || checkpoint_reach(site, &version->edits, &batch.replaces, error)) &&
                    site_batch_write(site, &batch, text, &held, error);
    batch_free(&batch);
    return ok;
}
