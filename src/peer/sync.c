#include "src/peer/sync.h"

#include "src/peer/aside.h"
#include "src/store/database.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"

#include <inttypes.h>

/* A site's folder is DOCUMENT-SITE, both in hexadecimal. */
enum { ID_DIGITS = 16 };

typedef struct {
    const PeerRequest *request;
    Site site;
    Strings entries; /* of the shared folder */
    Buffer content, name, path;
    uint64_t stamp;
    bool has_sent;
    size_t taken, waiting, aside;
} Sync;

static bool parse_entry(const char *entry, uint64_t *document, uint64_t *site)
{
    char *end = NULL;
    *document = strtoull(entry, &end, 16);
    if (end != entry + ID_DIGITS || *end != '-')
        return false;
    *site = strtoull(end + 1, &end, 16);
    return end == entry + ID_DIGITS + 1 + ID_DIGITS && !*end;
}

/* The path of the site's batch after those taken; `name` becomes its part below the folder. */
static const char *next_batch(Sync *sync, uint64_t site)
{
    const Replica *replica = &sync->site.replica;
    buffer_clear(&sync->name);
    buffer_printf(&sync->name, "%016" PRIx64 "-%016" PRIx64 "/%08" PRIu64, replica->document, site,
                  batches_taken(&replica->vector, site) + 1);
    return sync->name.failed ? "" : path_join(&sync->path, sync->site.folder.data, sync->name.data);
}

static bool list_folder(Sync *sync, Error *error)
{
    const PeerRequest *request = sync->request;
    Buffer *folder = &sync->site.folder;
    if ((request->errand == PEER_INIT && !folder_make(request->folder, error)) ||
        (request->errand != PEER_SYNC && !path_absolute(request->folder, folder, error)))
        return false;
    if (request->errand == PEER_JOIN && !is_folder(folder->data))
        return FAIL(error, "%s: there is no such folder", request->folder);
    return (is_folder(folder->data) || FAIL(error,
                                            "%s: the shared folder is not there; if it has moved, "
                                            "run pleach peer join NEW-PLACE %s",
                                            folder->data, request->file)) &&
           folder_list(folder->data, &sync->entries, error);
}

static bool start_or_find_document(Sync *sync, Error *error)
{
    const PeerRequest *request = sync->request;
    Replica *replica = &sync->site.replica;
    uint64_t document = 0, listed = 0, site = 0;
    EACH (entry, &sync->entries) {
        if (!parse_entry(*entry, &listed, &site))
            continue;
        if (document && listed != document)
            return FAIL(error,
                        "%s: several documents are shared in this folder; each needs its own",
                        request->folder);
        document = listed;
    }
    if (request->errand == PEER_INIT && document)
        return FAIL(error, "%s: a document is shared here already; pleach peer join gets it",
                    request->folder);
    if (request->errand == PEER_JOIN &&
        (!document || (replica->document && replica->document != document)))
        return FAIL(error, "%s: %s document is shared here; pleach peer init starts one",
                    request->folder, document ? "another" : "no");
    return site_exists(&sync->site) ||
           ((document || random_token(&document, error)) && random_token(&site, error) &&
            replica_init(replica, document, site, error));
}

/* A copy, or a state brought back from a backup, goes on as a new site. */
static bool check_identity(Sync *sync, Error *error)
{
    Site *site = &sync->site;
    site->was_copied |= file_exists(next_batch(sync, site->replica.site));
    return !site->was_copied ||
           (random_token(&site->replica.site, error) && site_save(site, error));
}

static bool publish_last_batch(Sync *sync, Error *error)
{
    const Site *site = &sync->site;
    if (!site->last_name.size ||
        file_exists(path_join(&sync->path, site->folder.data, site->last_name.data)))
        return true;
    return buffer_ok(&sync->path, error) && folder_make_parent(sync->path.data, error) &&
           file_save(sync->path.data, buffer_slice(&site->last_batch), DURABLE, error);
}

static bool check_shareable(Source *source, const Replica *replica, const char *path, Error *error)
{
    if (source->format == FORMAT_BINARY)
        return FAIL(error, "%s: a binary file cannot be shared with peers", path);
    if (replica->vector.count ? replica->format != FORMAT_XML || source->format == FORMAT_XML
                              : source->format != FORMAT_LINES)
        return true;
    if (!source->fault.kind)
        error_set_at(&source->fault, 0, "this is not XML");
    error_locate(&source->fault, path, source->text);
    return REFUSE(error, "%s; nothing was synced, since XML must be well-formed",
                  source->fault.message);
}

/* The batch is in the state before it is in the folder, so its number is never used twice. */
static bool send_changes(Sync *sync, Error *error)
{
    Site *site = &sync->site;
    const char *path = sync->request->file;
    Source source = {0};
    Buffer batch = {0};
    if (site_exists(site) && slice_hash(buffer_slice(&sync->content)) == site->agreed)
        return true;
    (void)next_batch(sync, site->replica.site);
    site->agreed = slice_hash(buffer_slice(&sync->content));
    bool ok = source_load(&source, buffer_slice(&sync->content), path, error) &&
              check_shareable(&source, &site->replica, path, error) &&
              (source.format != FORMAT_XML || source_reveal(&source, error)) &&
              replica_change(&site->replica, &source, sync->request->author, &batch, error) &&
              buffer_ok(&sync->name, error);
    sync->has_sent = ok && batch.size;
    if (sync->has_sent) {
        buffer_move(&site->last_batch, &batch);
        buffer_move(&site->last_name, &sync->name);
    }
    ok = ok && site_save(site, error) && publish_last_batch(sync, error);
    source_free(&source);
    buffer_free(&batch);
    return ok;
}

/* The folder is the waiting list: a batch that cannot be taken yet is read again next time. */
static bool take_from(Sync *sync, uint64_t site, Error *error)
{
    Replica *replica = &sync->site.replica;
    Buffer batch = {0};
    BatchFate fate = BATCH_TAKEN;
    bool ok = true;
    while (ok && fate == BATCH_TAKEN && file_exists(next_batch(sync, site))) {
        /* Rendering first lets the replica tell what the batches put out of sight. */
        ok = (sync->taken || replica_render(replica, AS_AGREED, &batch, error)) &&
             file_read(sync->path.data, &batch, error) &&
             replica_take(replica, buffer_slice(&batch), &fate, error);
        ++*(fate == BATCH_TAKEN ? &sync->taken : &sync->waiting);
    }
    buffer_free(&batch);
    return ok;
}

static bool take_batches(Sync *sync, Error *error)
{
    uint64_t document = 0, site = 0;
    size_t before = 0;
    do {
        before = sync->taken;
        sync->waiting = 0;
        EACH (entry, &sync->entries)
            if (parse_entry(*entry, &document, &site) && document == sync->site.replica.document &&
                !take_from(sync, site, error))
                return false;
    } while (sync->waiting && sync->taken > before);
    return true;
}

/* Sites agree on characters. Where there are two ways to write one, each keeps its own. */
static bool render_file(Sync *sync, Rendering rendering, Buffer *file, Error *error)
{
    Replica *replica = &sync->site.replica;
    Buffer text = {0}, room = {0};
    Encoding encoding = replica_encoding(replica);
    Source present = {0};
    Slice raw;
    /* What could be a true character in this encoding is no stand-in. */
    encoding.has_raw_bytes = !encoding_can_hold(&encoding, RAW_BYTE_BASE);
    const bool ok =
        replica_render(replica, rendering, &text, error) &&
        source_spell(buffer_slice(&text), replica->format, &encoding, &room, &raw, error) &&
        source_read(&present, buffer_slice(&sync->content), sync->request->file, error) &&
        source_reveal(&present, error) &&
        source_keep_spelling(&present, &encoding, &room, &raw, error) &&
        buffer_assign(file, raw, error);
    source_free(&present);
    buffer_free(&text);
    buffer_free(&room);
    return ok;
}

static bool write_file(Sync *sync, Error *error)
{
    Site *site = &sync->site;
    Replica *replica = &site->replica;
    Buffer result = {0}, alternative = {0};
    bool ok =
        render_file(sync, AS_AGREED, &result, error) &&
        (site_exists(site) || !sync->stamp ||
         slice_equal(buffer_slice(&result), buffer_slice(&sync->content)) ||
         FAIL(error, "%s: this exists already; give the name of a new file", sync->request->file));
    /* What cannot stand beside the others' changes is kept as the file was before them. */
    if (ok && replica->beaten)
        ok =
            (replica->has_hidden_changes
                 ? buffer_assign(&alternative, buffer_slice(&sync->content), error)
                 : render_file(sync, WITH_BEATEN_CHANGES, &alternative, error)) &&
            aside_put(site, buffer_slice(&result), buffer_slice(&alternative), &sync->aside, error);
    ok = ok && site_save_with_file(site, buffer_slice(&result), sync->stamp, error);
    buffer_free(&result);
    buffer_free(&alternative);
    return ok;
}

static bool run(Sync *sync, Error *error)
{
    const PeerRequest *request = sync->request;
    Site *site = &sync->site;
    if (request->errand == PEER_INIT && site_exists(site))
        return FAIL(error, "%s: this is shared with peers already, through %s", request->file,
                    site->folder.data);
    const bool is_newcomer = request->errand == PEER_JOIN && !site_exists(site);
    sync->stamp = file_stamp_of(request->file);
    const bool is_lost = !sync->stamp && site_exists(site);
    if (is_lost && request->errand == PEER_SYNC)
        return FAIL(error, "%s: the file is missing; pleach peer join %s %s brings it back",
                    request->file, site->folder.data, request->file);
    if (((sync->stamp || request->errand != PEER_JOIN) &&
         !file_read(request->file, &sync->content, error)) ||
        !list_folder(sync, error) ||
        (request->errand != PEER_SYNC && !start_or_find_document(sync, error)) ||
        !check_identity(sync, error) ||
        (request->errand == PEER_JOIN && !is_newcomer && !site_save(site, error)) ||
        !publish_last_batch(sync, error) ||
        (!is_newcomer && !is_lost && !send_changes(sync, error)) || !take_batches(sync, error))
        return false;
    if (is_newcomer && !sync->taken)
        return REFUSE(error, "%s: the document has not wholly arrived yet; try again later",
                      request->folder);
    return (!sync->taken && !is_lost) || write_file(sync, error);
}

static void summarise(const Sync *sync, Buffer *line)
{
    enum { EXCERPT = 30 };
    const Replica *replica = &sync->site.replica;
    buffer_printf(line, "Synced %s: sent %s, took in %zu batch%s", sync->request->file,
                  sync->has_sent ? "your changes" : "nothing", sync->taken,
                  sync->taken == 1 ? "" : "es");
    if (sync->waiting)
        buffer_printf(line, "; %zu waiting for more to arrive", sync->waiting);
    if (sync->site.was_copied)
        buffer_add_string(line, "; this replica was copied, so it goes on as a new site");
    if (sync->aside) {
        buffer_add_string(line, "; your \"");
        add_excerpt(line, replica->beaten_text, EXCERPT);
        buffer_printf(line, "\"%s was set aside for %.*s's change (pleach restore %zu)",
                      replica->beaten > 1 ? " and more" : "", SLICE_ARGS(replica->beaten_by),
                      sync->aside);
    }
}

bool peer_sync(const PeerRequest *request, PeerOutcome *outcome, Buffer *summary, Error *error)
{
    Sync sync = {.request = request};
    if (request->errand == PEER_SYNC && !is_peer_file(request->file))
        return FAIL(error,
                    "%s: this is not shared with peers; see pleach peer init and pleach peer join",
                    request->file);
    const bool ok = site_open(&sync.site, request->file, error) && run(&sync, error);
    if (ok)
        summarise(&sync, summary);
    *outcome = (PeerOutcome){sync.has_sent, sync.taken, sync.waiting, sync.aside};
    site_close(&sync.site);
    strings_free(&sync.entries);
    buffer_free(&sync.content);
    buffer_free(&sync.name);
    buffer_free(&sync.path);
    return ok && buffer_ok(summary, error);
}
