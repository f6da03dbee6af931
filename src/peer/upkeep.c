#include "src/peer/upkeep.h"

#include "src/peer/checkpoints.h"
#include "src/peer/publishing.h"

#include <sys/stat.h>
#include <time.h>

/* A file takes a block, however small it is. */
enum { LEAST_WEIGHT = 4 << 10, LEAST_PILE = 256 << 10 };

static bool is_replaced(const Held *held, const Held *checkpoint)
{
    return held->batch.number <= vector_at(&checkpoint->batch.replaces, held->batch.site);
}

bool upkeep_has_piled_up(const Site *site, const StateVector *edits)
{
    const Held *last = checkpoint_best(site, edits);
    size_t weight = 0;
    EACH (held, &site->held)
        if (last && (*held)->batch.kind != BATCH_CHECKPOINT && !is_replaced(*held, last))
            weight += max_size((*held)->size, LEAST_WEIGHT);
    return last && weight >= max_size(last->size / 2, LEAST_PILE);
}

typedef struct {
    StateVector present, possible; /* what checkpoints replace, and what a new one would */
} Reach;

static bool would_help(const Reach *reach, Progress batch)
{
    return batch.number > vector_at(&reach->present, batch.site) &&
           batch.number <= vector_at(&reach->possible, batch.site);
}

/* A batch that is in the folder is merely on its way, and one's own is written again. */
static bool is_lost(Shared *shared, Progress batch, bool *is_so, Error *error)
{
    const Held *held = site_held(shared->site, batch.site, batch.number);
    bool is_there = held && held->is_own && held->size;
    const bool ok =
        is_there || shared_has_batch(shared, batch.site, batch.number, &is_there, error);
    *is_so = !is_there;
    return ok;
}

/* A newcomer that cannot start has no site yet from which to ask. */
static bool lacks_checkpoint(const Shared *shared)
{
    const Held *best = checkpoint_best(shared->site, NULL);
    const Peer *owner = best ? shared_peer(shared, best->batch.site) : NULL;
    struct stat status;
    for (size_t i = 0; owner && i < owner->files.count; i++)
        if (owner->files.items[i].number == best->batch.number &&
            stat(owner->files.items[i].path, &status) == 0 && (size_t)status.st_size == best->size)
            return false;
    /* Its site may have replaced it by one that is still on its way. */
    const Progress named = owner ? owner->seen.checkpoint : (Progress){0};
    return best && !best->is_own &&
           (!named.site || site_held(shared->site, named.site, named.number));
}

bool upkeep_find_request(Shared *shared, const StateVector *edits, bool *is_wanted, Error *error)
{
    const Site *site = shared->site;
    Reach reach = {0};
    bool ok = allocated(checkpoints_add_replaced(site, NULL, &reach.present), error) &&
              checkpoint_reach(site, edits, &reach.possible, error);
    *is_wanted = lacks_checkpoint(shared);
    EACH (peer, &shared->peers) {
        if (peer->id == site->id || peer_is_gone(peer))
            continue;
        EACH (batch, &peer->seen.unusable)
            *is_wanted |= would_help(&reach, *batch);
        EACH (batch, &peer->seen.missing)
            ok = ok && (*is_wanted || !would_help(&reach, *batch) ||
                        is_lost(shared, *batch, is_wanted, error));
    }
    ARRAY_FREE(&reach.present);
    ARRAY_FREE(&reach.possible);
    return ok;
}

/* Every site has the checkpoint's edits, and this one has all that they made before that. No merge
 * can then need an older text. */
static bool is_behind_everyone(const Shared *shared, const Batch *checkpoint)
{
    const Site *site = shared->site;
    EACH (peer, &shared->peers) {
        const Seen *seen = &peer->seen;
        if (peer->id != site->id && !peer_is_gone(peer) &&
            !(vector_covers(&seen->version.edits, &checkpoint->version.edits) &&
              vector_covers(&seen->read, &checkpoint->replaces) &&
              vector_covers(&site->base.edits, &seen->version.edits) &&
              vector_at(&shared->read, peer->id) >= vector_at(&seen->read, peer->id)))
            return false;
    }
    return true;
}

bool upkeep_prune(Shared *shared, Error *error)
{
    Site *site = shared->site;
    const Held *best = checkpoint_best(site, &site->base.edits);
    if (!best)
        return true;
    const StateVector *replaced = &best->batch.replaces;
    const bool is_past = is_behind_everyone(shared, &best->batch);
    /* A member of format 1 that has only read so far is not known, and needs all of those batches.
     */
    const size_t spared =
        site->upgraded + SILENT_SECONDS > (uint64_t)time(NULL) ? (size_t)site->old_batches : 0;
    bool ok = true, has_old = false;
    EACH (item, &site->held) {
        Held *held = *item;
        const size_t number = (size_t)held->batch.number;
        has_old |= is_replaced(held, best);
        /* Whoever could use an older checkpoint can use this one. */
        if (!ok || !is_replaced(held, best) || !(is_past || held->batch.kind == BATCH_CHECKPOINT))
            continue;
        ok = !held->is_own || (is_past && held->batch.site == site->id) ||
             publish_removal(shared, held->batch.site, (Span){number, number + 1}, error);
        if (ok && !is_past && held->size) {
            held->size = 0;
            ok = site_update(site, held, error);
        }
    }
    return ok && (!is_past ||
                  (publish_removal(shared, site->id,
                                   (Span){spared + 1, (size_t)vector_at(replaced, site->id) + 1},
                                   error) &&
                   (!has_old || site_forget(site, replaced, error))));
}
