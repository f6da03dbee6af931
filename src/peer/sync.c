/* A sync is two transactions. The first decides everything, and holds the new batches before anyone
 * can see them. Between the two the file is replaced. The second publishes, tells and tidies up,
 * all of which the next sync would make good. */
#include "src/peer/sync.h"

#include "src/peer/backups.h"
#include "src/peer/catching_up.h"
#include "src/peer/checkpoints.h"
#include "src/peer/edits.h"
#include "src/peer/publishing.h"
#include "src/peer/summary.h"
#include "src/peer/telling.h"
#include "src/peer/upgrade.h"
#include "src/peer/upkeep.h"
#include "src/system/files.h"
#include "src/system/folders.h"

typedef struct {
    const PeerRequest *request;
    PeerOutcome *outcome;
    Site *site;
    Shared *shared;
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

static bool find_document(Sync *sync, Error *error)
{
    const PeerRequest *request = sync->request;
    Site *site = sync->site;
    uint64_t document = 0;
    if (request->command != PEER_INIT && request->command != PEER_JOIN)
        return file_is_folder(site->folder.data) ||
               FAIL(error,
                    "%s: the shared folder is not there; if it has moved, run pleach peer join "
                    "NEW-PLACE %s",
                    site->folder.data, request->file);
    if (!(request->command == PEER_INIT
              ? folder_make(request->folder, error)
              : file_is_folder(request->folder) ||
                    FAIL(error, "%s: there is no such folder", request->folder)) ||
        !path_absolute(request->folder, &site->folder, error) ||
        (request->command == PEER_INIT && !folder_sync_parent(site->folder.data, error)) ||
        !shared_find_document(request->folder, &document, error))
        return false;
    if (request->command == PEER_INIT && document)
        return FAIL(error, "%s: a document is shared here already; pleach peer join gets it",
                    request->folder);
    if (request->command == PEER_JOIN &&
        (!document || (site->exists && site->document != document)))
        return FAIL(error, "%s: %s document is shared here; pleach peer init starts one",
                    request->folder, document ? "another" : "no");
    site->document = document;
    site->id = site->exists ? site->id : request->id;
    return (document || database_random_token(&site->document, error)) &&
           (site->id || database_random_token(&site->id, error));
}

/* A copy, or a state from a backup, goes on as a new site. The folder gives a backup away. */
static bool check_identity(Sync *sync, Error *error)
{
    Site *site = sync->site;
    const Peer *own = shared_peer(sync->shared, site->id);
    StateVector known = {0};
    const bool ok = shared_list_known(sync->shared, &known, error);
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
    bool *has_news = &sync->outcome->has_news;
    *has_news = sync->stamp && (site->exists || sync->request->command == PEER_INIT) &&
                !digest_equal(sync->digest, site->base.digest);
    return (!*has_news || !sync->outcome->was_copied ||
            backup_find_sent(sync->shared, &sync->texts, former, content, &sync->outcome->told,
                             has_news, error)) &&
           (!*has_news ||
            edits_send(&sync->texts, sync->request->file, content, sync->digest, error));
}

static bool is_stuck(const Sync *sync)
{
    const Held *preferred = checkpoint_preferred(sync->site, &sync->version.edits);
    EACH (held, &sync->site->held)
        if (!vector_covers(&sync->version.edits, &(*held)->batch.version.edits))
            return true;
    return !preferred || !digest_equal(preferred->batch.version.digest, sync->version.digest);
}

static bool advance(Sync *sync, Error *error)
{
    return catching_up_run(sync->shared, &sync->texts, &sync->version, &sync->text, error);
}

static bool take_batches(Sync *sync, Error *error)
{
    Shared *shared = sync->shared;
    bool ok =
        allocated(peer_version_copy(&sync->version, &sync->site->base), error) &&
        advance(sync, error) &&
        (!is_stuck(sync) || (shared_read(shared, BELOW_FLOOR, error) && advance(sync, error)));
    for (bool has_merged = true; ok && has_merged && is_stuck(sync);) {
        ok = shared_find_waits(shared, &sync->version.edits, error);
        has_merged = shared_waits_in_vain(shared);
        ok = ok && (!has_merged || (catching_up_across_gap(shared, &sync->texts, &sync->version,
                                                           &sync->text, &has_merged, error) &&
                                    advance(sync, error)));
        sync->outcome->has_crossed_gap |= has_merged;
    }
    return ok;
}

/* The edits in `edits` that the base lacks. Some may have come inside a checkpoint. */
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
    if (!shared_find_waits(sync->shared, &sync->version.edits, error))
        return false;
    if (sync->shared->waits.count) {
        buffer_add_string(&wait, "; ");
        peer_describe_wait(sync->outcome, sync->shared->waits.items, &wait);
    }
    error_set(error, ERROR_REFUSED,
              "%s: the document has not wholly arrived yet%s; try again later",
              sync->request->folder, buffer_string(&wait));
    buffer_free(&wait);
    return false;
}

static bool keep_result(Sync *sync, Error *error)
{
    Site *site = sync->site;
    const PeerVersion *version = &sync->version;
    const bool is_same = digest_equal(version->digest, sync->digest);
    bool is_wanted = sync->outcome->has_news && upkeep_has_piled_up(site, &version->edits);
    if (!version->edits.count)
        return refuse_newcomer(sync, error);
    if (!site->exists && sync->stamp && !is_same)
        return FAIL(error, "%s: this exists already; give the name of a new file",
                    sync->request->file);
    if (!site->exists && site->held.count)
        site->is_xml = site->held.items[0]->batch.is_xml;
    if (!is_same && digest_equal(version->digest, site->base.digest) &&
        !contents_get(&site->database, version->digest, &sync->text, error))
        return false;
    const Slice text = buffer_slice(is_same ? &sync->content : &sync->text);
    sync->outcome->taken = count_new_edits(site, &version->edits);
    return (is_wanted || upkeep_find_request(sync->shared, &version->edits, &is_wanted, error)) &&
           (!is_wanted || checkpoint_write(site, version, text, error)) &&
           (is_same ? (vector_equal(&version->edits, &site->base.edits) &&
                       digest_equal(version->digest, site->base.digest)) ||
                          site_set_base(site, version, text, error)
                    : site_stage(site, version, text, error));
}

static bool decide(Sync *sync, Error *error)
{
    const Slice content = sync->stamp ? buffer_slice(&sync->content) : (Slice){0};
    const uint64_t former = sync->site->id;
    return shared_read(sync->shared, ABOVE_FLOOR, error) && check_identity(sync, error) &&
           upgrade_set_base(&sync->upgrade, sync->shared, &sync->texts, content, error) &&
           upgrade_take_batches(&sync->upgrade, sync->shared, &sync->texts, content,
                                &sync->outcome->told, error) &&
           send(sync, former, error) && take_batches(sync, error) && keep_result(sync, error);
}

static bool follow_up(Sync *sync, Error *error)
{
    const Site *site = sync->site;
    const bool is_same = digest_equal(site->base.digest, sync->digest);
    texts_note_base(&sync->texts, buffer_slice(is_same ? &sync->content : &sync->text));
    return publish_batches(sync->shared, &sync->outcome->healed, error) &&
           telling_of_conflicts(sync->shared, &sync->texts, &sync->outcome->told, error) &&
           shared_find_waits(sync->shared, &site->base.edits, error) &&
           upkeep_prune(sync->shared, error);
}

/* What is held and merely not merged yet is not wanting. */
static bool look(Sync *sync, Error *error)
{
    Site *site = sync->site;
    StateVector *edits = &sync->version.edits;
    bool ok = shared_read(sync->shared, ABOVE_FLOOR, error) &&
              allocated((!site->format_1.size ||
                         vector_copy(&site->base.edits, &sync->upgrade.replica.vector)) &&
                            vector_copy(edits, &site->base.edits),
                        error);
    EACH (held, &site->held) {
        bool can = false;
        ok = ok && texts_can_make(&sync->texts, (*held)->batch.version.digest, &can, error) &&
             allocated(!can || vector_join(edits, &(*held)->batch.version.edits), error);
        if (can && *held == checkpoint_preferred(site, edits))
            site->next.digest = (*held)->batch.version.digest;
    }
    sync->outcome->has_news = site->format_1.size
                                  ? slice_hash(buffer_slice(&sync->content)) != sync->upgrade.agreed
                                  : !digest_equal(sync->digest, site->base.digest);
    sync->outcome->taken = count_new_edits(site, edits);
    return ok && shared_find_waits(sync->shared, edits, error);
}

static bool run(Sync *sync, Error *error)
{
    Site *site = sync->site;
    if (!upgrade_read_state(&sync->upgrade, site, error) || !read_file(sync, error) ||
        !find_document(sync, error) ||
        !buffer_assign(&site->author, slice_of(sync->request->author), error) ||
        !shared_survey(sync->shared, error) || !site_begin(site, error))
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
    if (request->command >= PEER_SYNC && !site_is_peer_file(request->file))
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
    told_free(&outcome->told);
    shared_free(&outcome->shared);
    site_close(&outcome->site);
}
