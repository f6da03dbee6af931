/* A version is a text and the set of edits in it, as a state vector. A site repeats one step until
 * there is none left to take. Of the versions that it can reach, it goes to the most preferred one
 * that has edits it lacks, or that has the same edits and is the text that preference.h chooses for
 * them.
 *
 * If that version has all of the site's edits, the site takes its text. Otherwise the two are
 * merged, from a base with exactly the edits that both have, so that no edit is applied twice or
 * undone. A version for which no such base is held is out of reach. But the oldest edit that the
 * site lacks always has one: the text that its author started from. So while no batch is missing,
 * there is a step for as long as an edit is lacking.
 *
 * Each step adds edits, ends at the preferred text, or finds a batch broken, so the loop ends.
 *
 * Merges do not commute: sites that merge in different orders, or under different rules, may get
 * different texts for the same edits. They converge because every merge is published as a batch.
 * Only a site that lacks an edit merges, so the merges stop when the edits do; once all sites hold
 * them all, each has every edit and chooses the same text. The price is one more sync, in which a
 * site's text may change although no edit has come. */
#include "src/peer/catch_up.h"

#include "src/peer/preference.h"
#include "src/peer/version_merge.h"

typedef struct {
    SharedFolder *shared;
    Texts *texts;
    PeerVersion *version;
    Buffer *text;
    /* The possible bases: versions whose texts can be made. Each step lists them when it must. */
    ARRAY(const PeerVersion *) known;
    Table by_edits;     /* the hashes of their edits */
    StateVector common; /* the edits that the site shares with a target */
} CatchUp;

static void catch_up_free(CatchUp *state)
{
    ARRAY_FREE(&state->known);
    table_free(&state->by_edits);
    ARRAY_FREE(&state->common);
}

static bool note_known(CatchUp *state, const PeerVersion *version, Error *error)
{
    bool can = false;
    return texts_can_make(state->texts, version->digest, &can, error) &&
           allocated(!can || (ARRAY_PUSH(&state->known, version) &&
                              table_set(&state->by_edits, vector_hash(&version->edits), 1)),
                     error);
}

static bool list_known(CatchUp *state, Error *error)
{
    const Site *site = state->shared->site;
    bool ok = note_known(state, &site->base, error);
    EACH (held, &site->held) {
        ok = ok && note_known(state, &(*held)->batch.version, error);
        for (size_t i = 0; ok && i < (*held)->batch.kind; i++)
            ok = note_known(state, &(*held)->batch.parents[i], error);
    }
    return ok;
}

/* Whether its text can be made and, if it must be merged, a base too. */
static bool can_reach(CatchUp *state, const PeerVersion *target, bool *can, Error *error)
{
    const StateVector *own = &state->version->edits;
    if (!texts_can_make(state->texts, target->digest, can, error))
        return false;
    if (!*can || vector_covers(&target->edits, own))
        return true;
    const bool ok = (state->known.count || list_known(state, error)) &&
                    allocated(vector_meet(own, &target->edits, &state->common), error);
    *can = table_get(&state->by_edits, vector_hash(&state->common));
    return ok;
}

static bool choose_target(CatchUp *state, SiteBatch **target, Error *error)
{
    const Site *site = state->shared->site;
    const SiteBatch *preferred = preference_first(site, &state->version->edits);
    *target = NULL;
    state->known.count = 0;
    table_free(&state->by_edits);
    EACH (held, &site->held) {
        const PeerVersion *version = &(*held)->batch.version;
        bool can = false;
        const bool has_new_edits = !vector_covers(&state->version->edits, &version->edits);
        const bool is_better_text =
            *held == preferred && !digest_equal(version->digest, state->version->digest);
        if (!(has_new_edits || is_better_text) || (*held)->is_broken ||
            !preference_outranks(*held, *target))
            continue;
        if (!can_reach(state, version, &can, error))
            return false;
        *target = can ? *held : *target;
    }
    return true;
}

/* The known version with most of the common edits and no others; only across a gap does it have
 * fewer than all. Of several such texts, best is one that both sides were made from, since the
 * merge can then follow their lineages. NULL if there is none. */
static bool choose_base(CatchUp *state, const PeerVersion *target, const PeerVersion **base,
                        Error *error)
{
    const PeerVersion *const sides[] = {state->version, target};
    Table tried = {0};
    uint64_t most = 0;
    size_t best = 0;
    bool ok = allocated(vector_meet(&state->version->edits, &target->edits, &state->common), error);
    *base = NULL;
    EACH (known, &state->known)
        if (vector_covers(&state->common, &(*known)->edits))
            most = max_size(most, vector_sum(&(*known)->edits));
    EACH (known, &state->known) {
        const uint64_t key = slice_hash(digest_bytes(&(*known)->digest));
        size_t score = 1; /* and one more for each side that descends from it */
        if (!ok || vector_sum(&(*known)->edits) != most ||
            !vector_covers(&state->common, &(*known)->edits) || table_get(&tried, key))
            continue;
        for (size_t i = 0; ok && i < COUNT_OF(sides); i++) {
            bool descends = false;
            ok = texts_descends(state->texts, (*known)->digest, sides[i]->digest, &descends, error);
            score += descends;
        }
        ok = ok && allocated(table_set(&tried, key, 1), error);
        *base = score > best ? *known : *base;
        best = max_size(best, score);
    }
    table_free(&tried);
    return ok;
}

/* XML that comes ill-formed is not taken: its batch counts as broken. */
static bool take(CatchUp *state, SiteBatch *target, Error *error)
{
    const PeerVersion *version = &target->batch.version;
    const Site *site = state->shared->site;
    Buffer text = {0};
    Source source = {0};
    bool can = true;
    const bool is_same = digest_equal(version->digest, state->version->digest);
    bool ok = is_same || texts_make(state->texts, version->digest, &text, &can, error);
    const bool is_xml = site->exists ? site->is_xml : target->batch.is_xml;
    if (ok && can && !is_same && is_xml) {
        ok = source_load_part(&source, buffer_slice(&text), site->file.data, error);
        target->is_broken = source.format > FORMAT_TEXT;
        can = !target->is_broken;
    }
    ok = ok && allocated(!can || peer_version_copy(state->version, version), error);
    if (ok && can && !is_same)
        buffer_move(state->text, &text);
    source_free(&source);
    buffer_free(&text);
    return ok;
}

/* If a batch proves broken, nothing changes, and the next choice knows better. */
static bool go_to(CatchUp *state, SiteBatch *target, Error *error)
{
    const PeerVersion *base = NULL;
    if (vector_covers(&target->batch.version.edits, &state->version->edits))
        return take(state, target, error);
    return choose_base(state, &target->batch.version, &base, error) &&
           version_merge_write(state->shared, state->texts, base, target, state->version,
                               state->text, error);
}

bool catch_up(SharedFolder *shared, Texts *texts, PeerVersion *version, Buffer *text, Error *error)
{
    CatchUp state = {.shared = shared, .texts = texts, .version = version, .text = text};
    SiteBatch *target = NULL;
    bool ok = true;
    do
        ok = choose_target(&state, &target, error) && (!target || go_to(&state, target, error));
    while (ok && target);
    catch_up_free(&state);
    return ok;
}

bool catch_up_across_gap(SharedFolder *shared, Texts *texts, PeerVersion *version, Buffer *text,
                         bool *has_merged, Error *error)
{
    CatchUp state = {.shared = shared, .texts = texts, .version = version, .text = text};
    SiteBatch *target = NULL;
    EACH (held, &shared->site->held)
        if ((*held)->batch.kind == BATCH_CHECKPOINT && (*held)->size && !(*held)->is_broken &&
            !vector_covers(&version->edits, &(*held)->batch.version.edits) &&
            preference_outranks(*held, target))
            target = *held;
    const bool ok = !target || (list_known(&state, error) && go_to(&state, target, error));
    *has_merged = target && vector_covers(&version->edits, &target->batch.version.edits);
    catch_up_free(&state);
    return ok;
}
