/* A version that has all of this site's edits is simply taken. Any other is merged with the site's,
 * from a text with exactly the edits that both have. There always is one for the oldest edit that
 * the site lacks: the text that its author started from. So no edit is applied twice or undone, and
 * the site goes as far as it can in each merge.
 *
 * Sites that merge in different orders, or under different rules, may end with the same edits and
 * different texts. Every merge is published, so they all then take the same one of those. */
#include "src/peer/catching_up.h"

#include "src/peer/checkpoints.h"
#include "src/peer/merging.h"

typedef struct {
    Shared *shared;
    Texts *texts;
    PeerVersion *version;
    Buffer *text;
    ARRAY(const PeerVersion *) known; /* whose texts can be made */
    Table by_edits;
    StateVector common;
} Catching;

static void catching_free(Catching *catching)
{
    ARRAY_FREE(&catching->known);
    table_free(&catching->by_edits);
    ARRAY_FREE(&catching->common);
}

static bool note_known(Catching *catching, const PeerVersion *version, Error *error)
{
    bool can = false;
    return texts_can_make(catching->texts, version->digest, &can, error) &&
           allocated(!can || (ARRAY_PUSH(&catching->known, version) &&
                              table_set(&catching->by_edits, vector_hash(&version->edits), 1)),
                     error);
}

static bool list_known(Catching *catching, Error *error)
{
    const Site *site = catching->shared->site;
    bool ok = note_known(catching, &site->base, error);
    EACH (held, &site->held) {
        ok = ok && note_known(catching, &(*held)->batch.version, error);
        for (size_t i = 0; ok && i < (*held)->batch.kind; i++)
            ok = note_known(catching, &(*held)->batch.parents[i], error);
    }
    return ok;
}

static bool can_reach(Catching *catching, const PeerVersion *target, bool *can, Error *error)
{
    const StateVector *own = &catching->version->edits;
    if (!texts_can_make(catching->texts, target->digest, can, error))
        return false;
    if (!*can || vector_covers(&target->edits, own))
        return true;
    const bool ok = (catching->known.count || list_known(catching, error)) &&
                    allocated(vector_meet(own, &target->edits, &catching->common), error);
    *can = table_get(&catching->by_edits, vector_hash(&catching->common));
    return ok;
}

static bool choose_target(Catching *catching, Held **target, Error *error)
{
    const Site *site = catching->shared->site;
    const Held *preferred = checkpoint_preferred(site, &catching->version->edits);
    *target = NULL;
    catching->known.count = 0;
    table_free(&catching->by_edits);
    EACH (held, &site->held) {
        const PeerVersion *version = &(*held)->batch.version;
        bool can = false;
        const bool is_wanted = *held == preferred
                                   ? !digest_equal(version->digest, catching->version->digest)
                                   : !vector_covers(&catching->version->edits, &version->edits);
        if (!is_wanted || (*held)->is_broken || !checkpoint_outranks(*held, *target))
            continue;
        if (!can_reach(catching, version, &can, error))
            return false;
        *target = can ? *held : *target;
    }
    return true;
}

/* Of several texts with the common edits, best is one that both sides were made from. */
static bool choose_base(Catching *catching, const PeerVersion *target, const PeerVersion **base,
                        Error *error)
{
    const PeerVersion *const sides[] = {catching->version, target};
    Table tried = {0};
    uint64_t most = 0;
    size_t best = 0;
    bool ok =
        allocated(vector_meet(&catching->version->edits, &target->edits, &catching->common), error);
    *base = NULL;
    EACH (known, &catching->known)
        if (vector_covers(&catching->common, &(*known)->edits))
            most = max_size(most, vector_sum(&(*known)->edits));
    EACH (known, &catching->known) {
        const uint64_t key = slice_hash(digest_bytes(&(*known)->digest));
        size_t score = 1;
        if (!ok || vector_sum(&(*known)->edits) != most ||
            !vector_covers(&catching->common, &(*known)->edits) || table_get(&tried, key))
            continue;
        for (size_t i = 0; ok && i < COUNT_OF(sides); i++) {
            bool descends = false;
            ok = texts_descends(catching->texts, (*known)->digest, sides[i]->digest, &descends,
                                error);
            score += descends;
        }
        ok = ok && allocated(table_set(&tried, key, 1), error);
        *base = score > best ? *known : *base;
        best = max_size(best, score);
    }
    table_free(&tried);
    return ok;
}

static bool take(Catching *catching, Held *target, Error *error)
{
    const PeerVersion *version = &target->batch.version;
    const Site *site = catching->shared->site;
    Buffer text = {0};
    Source source = {0};
    bool can = true;
    const bool is_same = digest_equal(version->digest, catching->version->digest);
    bool ok = is_same || texts_make(catching->texts, version->digest, &text, &can, error);
    if (ok && can && !is_same && (site->exists ? site->is_xml : target->batch.is_xml)) {
        ok = source_load_part(&source, buffer_slice(&text), site->file.data, error);
        target->is_broken = source.format > FORMAT_TEXT;
        can = !target->is_broken;
    }
    ok = ok && allocated(!can || peer_version_copy(catching->version, version), error);
    if (ok && can && !is_same)
        buffer_move(catching->text, &text);
    source_free(&source);
    buffer_free(&text);
    return ok;
}

/* If a batch proves broken, nothing changes, and the next choice knows better. */
static bool go_to(Catching *catching, Held *target, Error *error)
{
    const PeerVersion *base = NULL;
    if (vector_covers(&target->batch.version.edits, &catching->version->edits))
        return take(catching, target, error);
    return choose_base(catching, &target->batch.version, &base, error) &&
           merging_of_versions(catching->shared, catching->texts, base, target, catching->version,
                               catching->text, error);
}

bool catching_up_run(Shared *shared, Texts *texts, PeerVersion *version, Buffer *text, Error *error)
{
    Catching catching = {.shared = shared, .texts = texts, .version = version, .text = text};
    Held *target = NULL;
    bool ok = true;
    do
        ok = choose_target(&catching, &target, error) &&
             (!target || go_to(&catching, target, error));
    while (ok && target);
    catching_free(&catching);
    return ok;
}

bool catching_up_across_gap(Shared *shared, Texts *texts, PeerVersion *version, Buffer *text,
                            bool *has_merged, Error *error)
{
    Catching catching = {.shared = shared, .texts = texts, .version = version, .text = text};
    Held *target = NULL;
    EACH (held, &shared->site->held)
        if ((*held)->batch.kind == BATCH_CHECKPOINT && (*held)->size && !(*held)->is_broken &&
            !vector_covers(&version->edits, &(*held)->batch.version.edits) &&
            checkpoint_outranks(*held, target))
            target = *held;
    const bool ok = !target || (list_known(&catching, error) && go_to(&catching, target, error));
    *has_merged = target && vector_covers(&version->edits, &target->batch.version.edits);
    catching_free(&catching);
    return ok;
}
