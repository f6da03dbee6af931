/* Whatever carries the folder may bring files late, in any order, half copied, or twice as
 * conflicted copies. So nothing here is an error: a file counts once its checksum is right, and a
 * batch that something mentions but that is not held becomes a Wait, to be looked for again at the
 * next sync. */
#include "src/peer/shared_folder.h"

#include "merge/format1/replica.h"
#include "merge/format1/requests.h"
#include "src/peer/checkpoints.h"
#include "src/peer/preference.h"
#include "src/system/files.h"
#include "src/system/folders.h"

#include <inttypes.h>
#include <time.h>

/* A site's folder is DOCUMENT-SITE, both in hexadecimal. */
enum { ID_DIGITS = 16, NUMBER_DIGITS = 8 };

void shared_folder_free(SharedFolder *shared)
{
    EACH (peer, &shared->peers) {
        seen_free(&peer->seen);
        ARRAY_FREE(&peer->files);
    }
    ARRAY_FREE(&shared->peers);
    ARRAY_FREE(&shared->waits);
    ARRAY_FREE(&shared->read);
    arena_free(&shared->strings);
    buffer_free(&shared->path);
    buffer_free(&shared->file);
}

/* `digits` is the alphabet, and so gives the base. Whatever follows `count` of them is the mark of
 * a conflicted copy. */
static bool parse_digits(const char *name, size_t count, const char *digits, uint64_t *number)
{
    if (strspn(name, digits) != count)
        return false;
    *number = strtoull(name, NULL, (int)strlen(digits));
    return true;
}

static bool parse_entry(const char *entry, uint64_t *document, uint64_t *id)
{
    static const char hexadecimal[] = "0123456789abcdef";
    return parse_digits(entry, ID_DIGITS, hexadecimal, document) && entry[ID_DIGITS] == '-' &&
           parse_digits(entry + ID_DIGITS + 1, ID_DIGITS, hexadecimal, id);
}

void shared_folder_add_name(const Site *site, uint64_t id, uint64_t number, Buffer *out)
{
    buffer_printf(out, "%016" PRIx64 "-%016" PRIx64 "/", site->document, id);
    if (number)
        buffer_printf(out, "%08" PRIu64, number);
}

bool shared_folder_find_document(const char *folder, uint64_t *document, Error *error)
{
    Strings entries = {0};
    uint64_t listed = 0, id = 0;
    bool ok = folder_list(folder, &entries, error);
    *document = 0;
    EACH (entry, &entries) {
        if (!ok || !parse_entry(*entry, &listed, &id))
            continue;
        ok = !*document || listed == *document ||
             FAIL(error, "%s: several documents are shared in this folder; each needs its own",
                  folder);
        *document = listed;
    }
    strings_free(&entries);
    return ok;
}

const Peer *shared_folder_peer(const SharedFolder *shared, uint64_t id)
{
    EACH (peer, &shared->peers)
        if (peer->id == id)
            return peer;
    return NULL;
}

const char *shared_folder_author(const SharedFolder *shared, uint64_t id)
{
    const Peer *peer = shared_folder_peer(shared, id);
    if (id == shared->site->id)
        return buffer_string(&shared->site->author);
    if (peer && peer->seen.author.size)
        return peer->seen.author.data;
    EACH (held, &shared->site->held)
        if ((*held)->batch.site == id)
            return buffer_string(&(*held)->batch.author);
    return "another site";
}

bool peer_is_gone(const Peer *peer)
{
    return peer->seen.time + SILENT_SECONDS < (uint64_t)time(NULL);
}

/* A file that cannot be read is as good as one that has not arrived whole. */
static bool read_leniently(SharedFolder *shared, const char *path, Error *error)
{
    Error fault = {0};
    if (!file_read(path, &shared->file, &fault))
        buffer_clear(&shared->file);
    return allocated(fault.kind != ERROR_MEMORY, error);
}

/* Of several copies of `seen`, the newest is the one that has read most. */
static bool read_seen(SharedFolder *shared, Peer *peer, const char *path, Error *error)
{
    Seen seen = {0};
    Error fault = {0};
    const bool ok = read_leniently(shared, path, error);
    if (ok && seen_read(buffer_slice(&shared->file), &seen, &fault) &&
        (!peer->has_seen_file || vector_sum(&seen.read) > vector_sum(&peer->seen.read))) {
        const Seen earlier = peer->seen;
        peer->seen = seen;
        peer->has_seen_file = true;
        seen = earlier;
    }
    seen_free(&seen);
    return ok && allocated(fault.kind != ERROR_MEMORY, error);
}

/* A site of format 1 says nothing of itself but in its batches. */
static bool guess_from_last_file(SharedFolder *shared, Peer *peer, Error *error)
{
    enum { ENOUGH = 1000 }; /* bytes, for the header with the author's name */
    const char *path = ARRAY_LAST(&peer->files).path;
    struct stat status;
    Error unreadable = {0};
    if (stat(path, &status) != 0 || !file_read_start(path, ENOUGH, &shared->file, &unreadable))
        return allocated(unreadable.kind != ERROR_MEMORY, error);
    peer->seen.time = (uint64_t)status.st_mtime;
    return buffer_assign(&peer->seen.author, replica_batch_author(buffer_slice(&shared->file)),
                         error);
}

/* The original comes before its conflicted copies, whose names are longer. */
static int by_number(const void *a, const void *b)
{
    const ListedFile *left = a, *right = b;
    const int order = compare_sizes(left->number, right->number);
    return order ? order : compare_sizes(strlen(left->path), strlen(right->path));
}

static bool survey_site(SharedFolder *shared, Peer *peer, const char *entry, Error *error)
{
    Strings names = {0};
    Buffer folder = {0};
    path_join(&folder, shared->site->folder.data, entry);
    bool ok = buffer_ok(&folder, error) &&
              (!file_is_folder(folder.data) || folder_list(folder.data, &names, error));
    EACH (name, &names) {
        uint64_t number = 0;
        Slice path = slice_of(path_join(&shared->path, buffer_string(&folder), *name));
        ok = ok && buffer_ok(&shared->path, error);
        if (ok && parse_digits(*name, NUMBER_DIGITS, "0123456789", &number) && number)
            ok = allocated(
                arena_keep(&shared->strings, &path) &&
                    ARRAY_PUSH(&peer->files, (ListedFile){number, path.data, WAIT_MISSING}),
                error);
        else if (ok && slice_has_at(slice_of(*name), 0, "seen"))
            ok = read_seen(shared, peer, path.data, error);
    }
    ARRAY_SORT(&peer->files, by_number);
    ok = ok &&
         (peer->has_seen_file || !peer->files.count || guess_from_last_file(shared, peer, error));
    strings_free(&names);
    buffer_free(&folder);
    return ok;
}

bool shared_folder_survey(SharedFolder *shared, Error *error)
{
    Strings entries = {0};
    uint64_t document = 0, id = 0;
    bool ok = folder_list(shared->site->folder.data, &entries, error);
    EACH (entry, &entries) {
        if (!ok || !parse_entry(*entry, &document, &id) || document != shared->site->document)
            continue;
        /* The names are sorted, so a conflicted copy of a folder comes right after it. */
        ok = ((shared->peers.count && ARRAY_LAST(&shared->peers).id == id) ||
              allocated(ARRAY_PUSH(&shared->peers, (Peer){.id = id}), error)) &&
             survey_site(shared, &ARRAY_LAST(&shared->peers), *entry, error);
    }
    strings_free(&entries);
    return ok;
}

/* Leaves the file in `shared->file`. `batch` has no site unless it is the listed one, sound. */
static bool read_listed(SharedFolder *shared, uint64_t id, ListedFile *listed, Batch *batch,
                        Error *error)
{
    Error fault = {0};
    if (!read_leniently(shared, listed->path, error))
        return false;
    const Slice file = buffer_slice(&shared->file), magic = slice_of("pleach batch ");
    if (batch_read_header(batch_header(file), batch, &fault) &&
        batch->document == shared->site->document && batch->site == id &&
        batch->number == listed->number)
        return true;
    batch->site = 0;
    listed->reason = WAIT_DAMAGED;
    if (!wire_unseal(file, FORMAT_1_BATCH_MAGIC).is_malformed)
        listed->reason = WAIT_FORMAT_1;
    else if (!wire_unseal(file, magic.data).is_malformed && !batch_header(file).size)
        listed->reason = WAIT_NEWER_FORMAT;
    return allocated(fault.kind != ERROR_MEMORY, error);
}

static bool hold_listed(SharedFolder *shared, uint64_t id, ListedFile *listed, Error *error)
{
    Batch batch = {0};
    SiteBatch *held = NULL;
    const bool ok = site_batch_find(shared->site, id, listed->number) ||
                    (read_listed(shared, id, listed, &batch, error) &&
                     (!batch.site || site_batch_add(shared->site, &batch,
                                                    buffer_slice(&shared->file), &held, error)));
    batch_free(&batch);
    return ok;
}

/* Reads the checkpoints that the sites name, and raises the floor to what the best replaces. */
static bool start_from_checkpoint(SharedFolder *shared, Error *error)
{
    EACH (peer, &shared->peers) {
        const Progress named = peer->seen.checkpoint;
        const Peer *owner = shared_folder_peer(shared, named.site);
        for (size_t i = 0; owner && i < owner->files.count; i++)
            if (owner->files.items[i].number == named.number &&
                !hold_listed(shared, named.site, &owner->files.items[i], error))
                return false;
    }
    const SiteBatch *best = checkpoint_best(shared->site, NULL);
    return !best || site_batches_forget(shared->site, &best->batch.replaces, error);
}

bool shared_folder_read(SharedFolder *shared, ReadRange range, Error *error)
{
    Site *site = shared->site;
    if (!site->exists && range == ABOVE_FLOOR && !start_from_checkpoint(shared, error))
        return false;
    EACH (peer, &shared->peers) {
        EACH (listed, &peer->files) {
            if ((listed->number > vector_at(&site->floor, peer->id)) != (range == ABOVE_FLOOR))
                continue;
            if (!hold_listed(shared, peer->id, listed, error))
                return false;
            /* One of format 1 is never held, and is done with once the base has it. */
            if (listed->reason == WAIT_FORMAT_1 &&
                listed->number <= vector_at(&site->base.edits, peer->id) &&
                !vector_raise(&site->floor, peer->id, listed->number))
                return out_of_memory(error);
        }
    }
    return true;
}

bool shared_folder_has_batch(SharedFolder *shared, uint64_t id, uint64_t number, bool *has,
                             Error *error)
{
    const Peer *peer = shared_folder_peer(shared, id);
    bool ok = true;
    *has = false;
    for (size_t i = 0; ok && !*has && peer && i < peer->files.count; i++) {
        ListedFile *listed = &peer->files.items[i];
        Batch batch = {0};
        if (listed->number != number)
            continue;
        ok = read_listed(shared, id, listed, &batch, error);
        *has = batch.site || listed->reason == WAIT_FORMAT_1;
        batch_free(&batch);
    }
    return ok;
}

bool shared_folder_list_known(const SharedFolder *shared, StateVector *known, Error *error)
{
    bool ok = true;
    EACH (peer, &shared->peers)
        ok = ok && vector_join(known, &peer->seen.read) &&
             vector_raise(known, peer->id, peer->files.count ? ARRAY_LAST(&peer->files).number : 0);
    EACH (held, &shared->site->held)
        ok = ok && vector_join(known, &(*held)->batch.version.edits) &&
             vector_raise(known, (*held)->batch.site, (*held)->batch.number);
    return allocated(ok, error);
}

static WaitReason reason_for(const SharedFolder *shared, uint64_t id, uint64_t number)
{
    const Peer *peer = shared_folder_peer(shared, id);
    WaitReason reason = WAIT_MISSING;
    for (size_t i = 0; peer && i < peer->files.count; i++)
        if (peer->files.items[i].number == number && peer->files.items[i].reason > reason)
            reason = peer->files.items[i].reason;
    return reason;
}

/* Adds waits for batches that are held and wanted, but that the site could not go to: of each site
 * the last, which needs all that the others need. False if memory runs out. */
static bool find_unusable(SharedFolder *shared, const StateVector *edits)
{
    const Site *site = shared->site;
    const SiteBatch *preferred = preference_first(site, edits);
    StateVector unusable = {0};
    bool ok = true;
    EACH (held, &site->held) {
        const Batch *batch = &(*held)->batch;
        const bool is_better_text = *held == preferred &&
                                    !digest_equal(batch->version.digest, site->base.digest) &&
                                    !digest_equal(batch->version.digest, site->next.digest);
        if (is_better_text || !vector_covers(edits, &batch->version.edits))
            ok = ok && vector_raise(&unusable, batch->site, batch->number);
    }
    EACH (last, &unusable) {
        const bool is_broken = site_batch_find(site, last->site, last->number)->is_broken;
        ok = ok && ARRAY_PUSH(&shared->waits, (Wait){last->site, last->number,
                                                     is_broken ? WAIT_DAMAGED : WAIT_UNUSABLE});
    }
    ARRAY_FREE(&unusable);
    return ok;
}

bool shared_folder_find_waits(SharedFolder *shared, const StateVector *edits, Error *error)
{
    const Site *site = shared->site;
    StateVector known = {0}, *read = &shared->read;
    shared->waits.count = 0;
    if (!shared_folder_list_known(shared, &known, error)) {
        ARRAY_FREE(&known);
        return false;
    }
    bool ok = vector_copy(read, &site->floor) && checkpoint_add_replaced(site, edits, read) &&
              vector_raise(read, site->id, site->written);
    EACH (highest, &known) {
        uint64_t next = vector_at(read, highest->site) + 1;
        while (site_batch_find(site, highest->site, next))
            next++;
        ok = ok && vector_raise(read, highest->site, next - 1) &&
             (next > highest->number ||
              ARRAY_PUSH(&shared->waits,
                         (Wait){highest->site, next, reason_for(shared, highest->site, next)}));
    }
    ARRAY_FREE(&known);
    /* While a batch may still come, that is reason enough for those that need it. */
    return allocated(ok && (!shared_folder_waits_in_vain(shared) || find_unusable(shared, edits)),
                     error);
}

bool shared_folder_waits_in_vain(const SharedFolder *shared)
{
    EACH (wait, &shared->waits) {
        const Peer *owner = shared_folder_peer(shared, wait->site);
        const bool is_lost = owner && (peer_is_gone(owner) || wait->number <= owner->seen.dropped);
        if (wait->reason != WAIT_UNUSABLE && !is_lost)
            return false;
    }
    return true;
}
