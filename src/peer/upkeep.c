/* No site is in charge of the folder. Each decides from the others' `seen` files, and removes only
 * batches that it wrote.
 *
 * A checkpoint is written when enough batches have piled up, or when it would help a site that is
 * held up. An older checkpoint that it replaces goes at once. Edits and merges go only when every
 * site is past the checkpoint, since until then someone may need their texts as the base of a
 * merge. A site that has been silent for SILENT_SECONDS is not waited for: that bounds the folder,
 * at the price that such a site may have to come back by catch_up_across_gap. */
#include "src/peer/upkeep.h"

#include "src/peer/checkpoints.h"
#include "src/peer/publishing.h"

#include <sys/stat.h>
#include <time.h>

enum {
    LEAST_WEIGHT = 4 << 10,         /* a file takes a block, however small it is */
    LEAST_PILE = 64 * LEAST_WEIGHT, /* so that a small text is not written out at every sync */
};

static bool is_replaced(const SiteBatch *held, const SiteBatch *checkpoint)
{
    return held->batch.number <= vector_at(&checkpoint->batch.replaces, held->batch.site);
}

bool upkeep_has_piled_up(const Site *site, const StateVector *edits)
{
    const SiteBatch *last = checkpoint_best(site, edits);
    size_t weight = 0;
    EACH (held, &site->held)
        if (last && (*held)->batch.kind != BATCH_CHECKPOINT && !is_replaced(*held, last))
            weight += max_size((*held)->size, LEAST_WEIGHT);
    /* So checkpoints cost at most about twice as much as the batches between them. */
    return last && weight >= max_size(last->size / 2, LEAST_PILE);
}

typedef struct {
    StateVector present, possible; /* what checkpoints replace, and what a new one would */
} Reach;

/* Whether a new checkpoint would be the first to replace this batch. */
static bool would_help(const Reach *reach, Progress batch)
{
    return batch.number > vector_at(&reach->present, batch.site) &&
           batch.number <= vector_at(&reach->possible, batch.site);
}

/* A batch that is in the folder is merely on its way, and one's own is written again. */
static bool is_lost(SharedFolder *shared, Progress batch, bool *is_so, Error *error)
{
    const SiteBatch *held = site_batch_find(shared->site, batch.site, batch.number);
    bool is_there = held && held->is_own && held->size;
    const bool ok =
        is_there || shared_folder_has_batch(shared, batch.site, batch.number, &is_there, error);
    *is_so = !is_there;
    return ok;
}

/* Whether the best checkpoint is missing from the folder or cut short. Nobody would report that: a
 * newcomer that cannot start has no site yet from which to ask. */
static bool lacks_checkpoint(const SharedFolder *shared)
{
    const SiteBatch *best = checkpoint_best(shared->site, NULL);
    const Peer *owner = best ? shared_folder_peer(shared, best->batch.site) : NULL;
    struct stat status;
    for (size_t i = 0; owner && i < owner->files.count; i++)
        if (owner->files.items[i].number == best->batch.number &&
            stat(owner->files.items[i].path, &status) == 0 && (size_t)status.st_size == best->size)
            return false;
    /* Its site may have replaced it by one that is still on its way. */
    const Progress named = owner ? owner->seen.checkpoint : (Progress){0};
    return best && !best->is_own &&
           (!named.site || site_batch_find(shared->site, named.site, named.number));
}

bool upkeep_find_request(SharedFolder *shared, const StateVector *edits, bool *is_wanted,
                         Error *error)
{
    const Site *site = shared->site;
    Reach reach = {0};
    bool ok = allocated(checkpoint_add_replaced(site, NULL, &reach.present), error) &&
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

/* The peer has the checkpoint's edits and needs nothing that it replaces, and this site has all
 * that the peer had made by then. No merge between the two can then need an older text. */
static bool is_past(const SharedFolder *shared, const Peer *peer, const Batch *checkpoint)
{
    const Seen *seen = &peer->seen;
    const bool has_checkpoint = vector_covers(&seen->version.edits, &checkpoint->version.edits) &&
                                vector_covers(&seen->read, &checkpoint->replaces);
    const bool is_taken_in = vector_covers(&shared->site->base.edits, &seen->version.edits) &&
                             vector_at(&shared->read, peer->id) >= vector_at(&seen->read, peer->id);
    return has_checkpoint && is_taken_in;
}

static bool is_everyone_past(const SharedFolder *shared, const Batch *checkpoint)
{
    EACH (peer, &shared->peers)
        if (peer->id != shared->site->id && !peer_is_gone(peer) &&
            !is_past(shared, peer, checkpoint))
            return false;
    return true;
}

static bool remove_from_folder(SharedFolder *shared, const Batch *batch, Error *error)
{
    const size_t number = (size_t)batch->number;
    return publish_removal(shared, batch->site, (Span){number, number + 1}, error);
}

/* Whoever could use an older checkpoint can use the best one. Their headers stay in the state. */
static bool drop_older_checkpoints(SharedFolder *shared, const SiteBatch *best, Error *error)
{
    EACH (item, &shared->site->held) {
        SiteBatch *held = *item;
        if (held->batch.kind != BATCH_CHECKPOINT || !is_replaced(held, best))
            continue;
        if (held->is_own && !remove_from_folder(shared, &held->batch, error))
            return false;
        if (!held->size)
            continue;
        held->size = 0;
        if (!site_batch_save(shared->site, held, error))
            return false;
    }
    return true;
}

/* How many of its batches of format 1 the site still keeps. A member of that format that has only
 * read so far is not known, and needs all of them. */
static size_t count_kept_of_format_1(const Site *site)
{
    return site->upgraded + SILENT_SECONDS > (uint64_t)time(NULL) ? (size_t)site->old_batches : 0;
}

static bool drop_all_replaced(SharedFolder *shared, const SiteBatch *best, Error *error)
{
    Site *site = shared->site;
    const StateVector *replaced = &best->batch.replaces;
    const Span own = {count_kept_of_format_1(site) + 1, (size_t)vector_at(replaced, site->id) + 1};
    bool holds_any = false;
    EACH (held, &site->held) {
        if (!is_replaced(*held, best))
            continue;
        holds_any = true;
        const bool has_former_id = (*held)->is_own && (*held)->batch.site != site->id;
        if (has_former_id && !remove_from_folder(shared, &(*held)->batch, error))
            return false;
    }
    return publish_removal(shared, site->id, own, error) &&
           (!holds_any || site_batches_forget(site, replaced, error));
}

bool upkeep_prune(SharedFolder *shared, Error *error)
{
    const SiteBatch *best = checkpoint_best(shared->site, &shared->site->base.edits);
    if (!best)
        return true;
    return is_everyone_past(shared, &best->batch) ? drop_all_replaced(shared, best, error)
                                                  : drop_older_checkpoints(shared, best, error);
}
