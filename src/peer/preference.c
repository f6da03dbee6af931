#include "src/peer/preference.h"

bool preference_outranks(const SiteBatch *held, const SiteBatch *other)
{
    if (!other)
        return true;
    const Batch *a = &held->batch, *b = &other->batch;
    int order = compare_sizes(vector_sum(&a->version.edits), vector_sum(&b->version.edits));
    if (!order)
        order = (a->kind == BATCH_CHECKPOINT) - (b->kind == BATCH_CHECKPOINT);
    if (!order)
        order = compare_sizes(vector_sum(&a->replaces), vector_sum(&b->replaces));
    if (!order) /* the lower digest */
        order = memcmp(&b->version.digest, &a->version.digest, sizeof(Digest));
    return order ? order > 0 : a->site > b->site;
}

const SiteBatch *preference_first(const Site *site, const StateVector *edits)
{
    const SiteBatch *best = NULL;
    EACH (held, &site->held)
        if (!(*held)->is_broken && vector_equal(&(*held)->batch.version.edits, edits) &&
            preference_outranks(*held, best))
            best = *held;
    return best;
}
