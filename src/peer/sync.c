/* A sync is two transactions. The first decides everything, and holds the new batches before anyone
 * can see them. Between the two the file is replaced. The second publishes, reports and tidies up,
 * all of which the next sync would make good. */
#include "src/peer/sync.h"

#include "src/peer/backups.h"
#include "src/peer/catch_up.h"
#include "src/peer/checkpoints.h"
#include "src/peer/edits.h"
#include "src/peer/own_conflicts.h"
#include "src/peer/preference.h"
#include "src/peer/publishing.h"
#include "src/peer/summary.h"
#include "src/peer/upgrade.h"
#include "src/peer/upkeep.h"
#include "src/system/files.h"
#include "src/system/folders.h"

#include <assert.h>

typedef struct {
    const PeerRequest *request;
    PeerOutcome *outcome;
    Site *site;
    SharedFolder *shared;
    Texts texts;
    Upgrade upgrade;
    uint64_t stamp; /* of the file; 0 if there is none */
    Buffer content;
    Digest digest;
    PeerVersion version; /* the newest so far */
    Buffer text;         /* its text, unless that is the file's */
} Sync;

static bool read_file(Sync *sync, Error *error)
{
    const PeerRequest *request = sync->request;
    const Site *site = sync->site;
    if (request->command == PEER_INIT && site->exists)
        return FAIL(error, "%s: this is shared with peers already, through %s", request->file,
                    site->folder.data);
    sync->stamp = file_stamp_of(request->file);
    if (!sync->stamp && request->command == PEER_JOIN)
        return true;
    if (!sync->stamp && site->exists)
        return FAIL(error, "%s: the file is missing; pleach peer join %s %s brings it back",
                    request->file, site->folder.data, request->file);
    if (!file_read(request->file, &sync->content, error))
        return false;
    sync->digest = digest_of(buffer_slice(&sync->content));
    if (digest_equal(sync->digest, site->base.digest))
        texts_note_base(&sync->texts, buffer_slice(&sync->content));
    return true;
}

static bool open_folder_to_start(const PeerRequest *request, Site *site, Error *error)
{
    uint64_t found = 0;
    if (!*request->folder)
        return FAIL(error, "the folder's name is empty");
    return folder_make(request->folder, error) &&
           path_absolute(request->folder, &site->folder, error) &&
           folder_sync_parent(site->folder.data, error) &&
           shared_folder_find_document(request->folder, &found, error) &&
           (!found || FAIL(error, "%s: a document is shared here already; pleach peer join gets it",
                           request->folder)) &&
           database_random_token(&site->document, error);
}

static bool open_folder_to_join(const PeerRequest *request, Site *site, Error *error)
{
    uint64_t found = 0;
    if (!file_is_folder(request->folder))
        return FAIL(error, "%s: there is no such folder", request->folder);
    if (!path_absolute(request->folder, &site->folder, error) ||
        !shared_folder_find_document(request->folder, &found, error))
        return false;
    if (!found || (site->exists && site->document != found))
        return FAIL(error, "%s: %s document is shared here; pleach peer init starts one",
                    request->folder, found ? "another" : "no");
    site->document = found;
    return true;
}

/* Afterwards the site has its folder, its document and its id. */
static bool open_folder(const PeerRequest *request, Site *site, Error *error)
{
    if (request->command != PEER_INIT && request->command != PEER_JOIN)
        return file_is_folder(site->folder.data) ||
               FAIL(error,
                    "%s: the shared folder is not there; if it has moved, run pleach peer join "
                    "NEW-PLACE %s",
                    site->folder.data, request->file);
    if (!site->exists)
        site->id = request->id;
    return (request->command == PEER_INIT ? open_folder_to_start(request, site, error)
                                          : open_folder_to_join(request, site, error)) &&
           (site->id || database_random_token(&site->id, error));
}

/* A copy, or a state from a backup, goes on as a new site, lest two batches get one name. A backup
 * shows in that the folder knows of later batches or edits under the site's id. */
static bool check_identity(Sync *sync, Error *error)
{
    Site *site = sync->site;
    const Peer *own = shared_folder_peer(sync->shared, site->id);
    StateVector known = {0};
    const bool ok = shared_folder_list_known(sync->shared, &known, error);
    sync->outcome->was_copied =
        site->was_copied || vector_at(&known, site->id) > site->written ||
        (own && !vector_covers(&site->base.edits, &own->seen.version.edits));
    ARRAY_FREE(&known);
    if (!ok || !sync->outcome->was_copied)
        return ok;
    site->was_copied = false;
    site->written = site->old_batches = 0;
    return database_random_token(&site->id, error);
}

static bool send(Sync *sync, uint64_t former, Error *error)
{
    const Site *site = sync->site;
    const Slice content = buffer_slice(&sync->content);
    bool *has_unsent = &sync->outcome->has_unsent;
    *has_unsent = sync->stamp && (site->exists || sync->request->command == PEER_INIT) &&
                  !digest_equal(sync->digest, site->base.digest);
    return (!*has_unsent || !sync->outcome->was_copied ||
            backup_find_sent(sync->shared, &sync->texts, former, content, &sync->outcome->asides,
                             has_unsent, error)) &&
           (!*has_unsent ||
            edits_send(&sync->texts, sync->request->file, content, sync->digest, error));
}

/* Whether a held batch has edits that the site lacks, or another text is preferred to its own. */
static bool is_stuck(const Sync *sync)
{
    const SiteBatch *preferred = preference_first(sync->site, &sync->version.edits);
    EACH (held, &sync->site->held)
        if (!vector_covers(&sync->version.edits, &(*held)->batch.version.edits))
            return true;
    return !preferred || !digest_equal(preferred->batch.version.digest, sync->version.digest);
}

static bool advance(Sync *sync, Error *error)
{
    return catch_up(sync->shared, &sync->texts, &sync->version, &sync->text, error);
}

/* Tries what is held, then batches that were forgotten but are still in the folder, and last, if
 * nothing more can come, merges across the gap. */
static bool take_batches(Sync *sync, Error *error)
{
    SharedFolder *shared = sync->shared;
    if (!allocated(peer_version_copy(&sync->version, &sync->site->base), error) ||
        !advance(sync, error))
        return false;
    if (is_stuck(sync) && !(shared_folder_read(shared, BELOW_FLOOR, error) && advance(sync, error)))
        return false;
    for (bool has_merged = true; has_merged && is_stuck(sync);) {
        if (!shared_folder_find_waits(shared, &sync->version.edits, error))
            return false;
        if (!shared_folder_waits_in_vain(shared))
            break;
        if (!catch_up_across_gap(shared, &sync->texts, &sync->version, &sync->text, &has_merged,
                                 error) ||
            !advance(sync, error))
            return false;
        sync->outcome->has_crossed_gap |= has_merged;
    }
    return true;
}

/* The edits in `edits` that the base lacks. Those that came inside a checkpoint cannot be counted,
 * but make it at least 1. */
static size_t count_new_edits(const Site *site, const StateVector *edits)
{
    size_t count = 0;
    EACH (held, &site->held) {
        const Batch *batch = &(*held)->batch;
        count += batch->kind == BATCH_EDIT && batch->number <= vector_at(edits, batch->site) &&
                 batch->number > vector_at(&site->base.edits, batch->site);
    }
    return max_size(count, !vector_covers(&site->base.edits, edits));
}

static bool refuse_newcomer(Sync *sync, Error *error)
{
    Buffer wait = {0};
    if (!shared_folder_find_waits(sync->shared, &sync->version.edits, error))
        return false;
    if (sync->shared->waits.count) {
        buffer_add_string(&wait, "; ");
        peer_describe_wait(sync->outcome, sync->shared->waits.items, &wait);
    }
    if (buffer_ok(&wait, error))
        error_set(error, ERROR_REFUSED,
                  "%s: the document has not wholly arrived yet%s; try again later",
                  sync->request->folder, buffer_string(&wait));
    buffer_free(&wait);
    return false;
}

static bool write_checkpoint_if_wanted(Sync *sync, Slice text, Error *error)
{
    const StateVector *edits = &sync->version.edits;
    /* Only a site that has just edited answers a pile, or all would write one at the same time. */
    bool is_wanted = sync->outcome->has_unsent && upkeep_has_piled_up(sync->site, edits);
    return (is_wanted || upkeep_find_request(sync->shared, edits, &is_wanted, error)) &&
           (!is_wanted || checkpoint_write(sync->site, &sync->version, text, error));
}

/* Makes the newest version the base if the file has its text, and otherwise stages that. */
static bool keep_result(Sync *sync, Error *error)
{
    Site *site = sync->site;
    const PeerVersion *version = &sync->version;
    const bool file_has_text = digest_equal(version->digest, sync->digest);
    const bool base_has_text = digest_equal(version->digest, site->base.digest);
    if (!version->edits.count)
        return refuse_newcomer(sync, error);
    /* Catching up only ever adds edits. */
    assert(vector_covers(&version->edits, &site->base.edits));
    if (!site->exists && sync->stamp && !file_has_text)
        return FAIL(error, "%s: this exists already; give the name of a new file",
                    sync->request->file);
    if (!site->exists && site->held.count)
        site->is_xml = site->held.items[0]->batch.is_xml;
    if (!file_has_text && base_has_text &&
        !contents_get(&site->database, version->digest, &sync->text, error))
        return false;
    const Slice text = buffer_slice(file_has_text ? &sync->content : &sync->text);
    sync->outcome->taken = count_new_edits(site, &version->edits);
    if (!write_checkpoint_if_wanted(sync, text, error))
        return false;
    if (!file_has_text)
        return site_stage(site, version, text, error);
    return (base_has_text && vector_equal(&version->edits, &site->base.edits)) ||
           site_set_base(site, version, text, error);
}

static bool decide(Sync *sync, Error *error)
{
    const Slice content = sync->stamp ? buffer_slice(&sync->content) : (Slice){0};
    const uint64_t former = sync->site->id;
    return shared_folder_read(sync->shared, ABOVE_FLOOR, error) && check_identity(sync, error) &&
           upgrade_set_base(&sync->upgrade, sync->shared, &sync->texts, content, error) &&
           upgrade_take_batches(&sync->upgrade, sync->shared, &sync->texts, content,
                                &sync->outcome->asides, error) &&
           send(sync, former, error) && take_batches(sync, error) && keep_result(sync, error);
}

static bool follow_up(Sync *sync, Error *error)
{
    const Site *site = sync->site;
    const bool is_same = digest_equal(site->base.digest, sync->digest);
    texts_note_base(&sync->texts, buffer_slice(is_same ? &sync->content : &sync->text));
    return publish_batches(sync->shared, &sync->outcome->healed, error) &&
           own_conflicts_collect(sync->shared, &sync->texts, &sync->outcome->asides, error) &&
           shared_folder_find_waits(sync->shared, &site->base.edits, error) &&
           upkeep_prune(sync->shared, error);
}

/* For a status, whose transaction is rolled back. It takes the edits of every text that can be made
 * for merged, since those are not wanting. */
static bool look(Sync *sync, Error *error)
{
    Site *site = sync->site;
    StateVector *edits = &sync->version.edits;
    bool ok = shared_folder_read(sync->shared, ABOVE_FLOOR, error) &&
              allocated((!site->format_1.size ||
                         vector_copy(&site->base.edits, &sync->upgrade.replica.vector)) &&
                            vector_copy(edits, &site->base.edits),
                        error);
    EACH (held, &site->held) {
        bool can = false;
        ok = ok && texts_can_make(&sync->texts, (*held)->batch.version.digest, &can, error) &&
             allocated(!can || vector_join(edits, &(*held)->batch.version.edits), error);
        if (can && *held == preference_first(site, edits))
            site->next.digest = (*held)->batch.version.digest;
    }
    sync->outcome->has_unsent =
        site->format_1.size ? slice_hash(buffer_slice(&sync->content)) != sync->upgrade.agreed
                            : !digest_equal(sync->digest, site->base.digest);
    sync->outcome->taken = count_new_edits(site, edits);
    return ok && shared_folder_find_waits(sync->shared, edits, error);
}

static bool run(Sync *sync, Error *error)
{
    Site *site = sync->site;
    if (!upgrade_read_state(&sync->upgrade, site, error) || !read_file(sync, error) ||
        !open_folder(sync->request, site, error) ||
        !buffer_assign(&site->author, slice_of(sync->request->author), error) ||
        !shared_folder_survey(sync->shared, error) || !site_begin(site, error))
        return false;
    if (sync->request->command == PEER_STATUS) {
        const bool ok = look(sync, error);
        (void)site_end(site, false, error);
        return ok;
    }
    return site_end(site, decide(sync, error), error) &&
           (!site->next.edits.count || site_install(site, sync->stamp, error)) &&
           site_begin(site, error) && site_end(site, follow_up(sync, error), error) &&
           publish_seen(sync->shared, error);
}

bool peer_run(const PeerRequest *request, PeerOutcome *outcome, Error *error)
{
    *outcome = (PeerOutcome){.site.lock = -1, .shared.site = &outcome->site};
    const bool needs_site = request->command == PEER_SYNC || request->command == PEER_STATUS;
    if (needs_site && !site_is_peer_file(request->file))
        return FAIL(error,
                    "%s: this is not shared with peers; see pleach peer init and pleach peer join",
                    request->file);
    Sync sync = {.request = request,
                 .outcome = outcome,
                 .site = &outcome->site,
                 .shared = &outcome->shared,
                 .texts.site = &outcome->site};
    const bool ok = site_open(sync.site, request->file, error) && run(&sync, error);
    texts_free(&sync.texts);
    upgrade_free(&sync.upgrade);
    ARRAY_FREE(&sync.version.edits);
    buffer_free(&sync.content);
    buffer_free(&sync.text);
    site_unlock(sync.site);
    return ok;
}

void peer_outcome_free(PeerOutcome *outcome)
{
    asides_free(&outcome->asides);
    shared_folder_free(&outcome->shared);
    site_close(&outcome->site);
}
