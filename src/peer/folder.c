#include "src/peer/folder.h"

#include "merge/format1/replica.h"
#include "merge/format1/requests.h"
#include "src/peer/checkpoints.h"
#include "src/system/files.h"
#include "src/system/folders.h"

#include <inttypes.h>
#include <time.h>

/* A site's folder is DOCUMENT-SITE, both in hexadecimal. */
enum { ID_DIGITS = 16, NUMBER_DIGITS = 8 };

void shared_free(Shared *shared)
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

/* Whatever follows the digits is the mark of a conflicted copy. */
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

void shared_add_name(const Site *site, uint64_t id, uint64_t number, Buffer *out)
{
    buffer_printf(out, "%016" PRIx64 "-%016" PRIx64 "/", site->document, id);
    if (number)
        buffer_printf(out, "%08" PRIu64, number);
}

bool shared_find_document(const char *folder, uint64_t *document, Error *error)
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

const Peer *shared_peer(const Shared *shared, uint64_t id)
{
    EACH (peer, &shared->peers)
        if (peer->id == id)
            return peer;
    return NULL;
}

const char *shared_author(const Shared *shared, uint64_t id)
{
    const Peer *peer = shared_peer(shared, id);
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
static bool read_leniently(Shared *shared, const char *path, Error *error)
{
    Error fault = {0};
    if (!file_read(path, &shared->file, &fault))
        buffer_clear(&shared->file);
    return allocated(fault.kind != ERROR_MEMORY, error);
}

static bool hear(Shared *shared, Peer *peer, const char *path, Error *error)
{
    Seen seen = {0};
    Error fault = {0};
    const bool ok = read_leniently(shared, path, error);
    if (ok && seen_read(buffer_slice(&shared->file), &seen, &fault) &&
        (!peer->has_spoken || vector_sum(&seen.read) > vector_sum(&peer->seen.read))) {
        const Seen earlier = peer->seen;
        peer->seen = seen;
        peer->has_spoken = true;
        seen = earlier;
    }
    seen_free(&seen);
    return ok && allocated(fault.kind != ERROR_MEMORY, error);
}

/* A site of format 1 says nothing of itself but in its batches. */
static bool guess_from_last_file(Shared *shared, Peer *peer, Error *error)
{
    enum { ENOUGH = 1000 };
    const char *path = ARRAY_LAST(&peer->files).path;
    struct stat status;
    Error unreadable = {0};
    if (stat(path, &status) != 0 || !file_read_start(path, ENOUGH, &shared->file, &unreadable))
        return allocated(unreadable.kind != ERROR_MEMORY, error);
    peer->seen.time = (uint64_t)status.st_mtime;
    return buffer_assign(&peer->seen.author, replica_batch_author(buffer_slice(&shared->file)),
                         error);
}

static int by_number(const void *a, const void *b)
{
    const Listed *left = a, *right = b;
    const int order = compare_sizes(left->number, right->number);
    return order ? order : compare_sizes(strlen(left->path), strlen(right->path));
}

static bool survey_site(Shared *shared, Peer *peer, const char *entry, Error *error)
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
            ok = allocated(arena_keep(&shared->strings, &path) &&
                               ARRAY_PUSH(&peer->files, (Listed){number, path.data, LACK_MISSING}),
                           error);
        else if (ok && slice_has_at(slice_of(*name), 0, "seen"))
            ok = hear(shared, peer, path.data, error);
    }
    ARRAY_SORT(&peer->files, by_number);
    ok =
        ok && (peer->has_spoken || !peer->files.count || guess_from_last_file(shared, peer, error));
    strings_free(&names);
    buffer_free(&folder);
    return ok;
}

bool shared_survey(Shared *shared, Error *error)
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

/* Leaves the file in `shared->file`. `batch` has no site unless that is the one listed, and sound.
 */
static bool read_listed(Shared *shared, uint64_t id, Listed *listed, Batch *batch, Error *error)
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
    listed->lack = LACK_DAMAGED;
    if (!wire_unseal(file, FORMAT_1_BATCH_MAGIC).failed)
        listed->lack = LACK_FORMAT_1;
    else if (!wire_unseal(file, magic.data).failed && !batch_header(file).size)
        listed->lack = LACK_NEWER_FORMAT;
    return allocated(fault.kind != ERROR_MEMORY, error);
}

static bool hold_listed(Shared *shared, uint64_t id, Listed *listed, Error *error)
{
    Batch batch = {0};
    Held *held = NULL;
    const bool ok = site_held(shared->site, id, listed->number) ||
                    (read_listed(shared, id, listed, &batch, error) &&
                     (!batch.site ||
                      site_hold(shared->site, &batch, buffer_slice(&shared->file), &held, error)));
    batch_free(&batch);
    return ok;
}

static bool start_from_checkpoint(Shared *shared, Error *error)
{
    EACH (teller, &shared->peers) {
        const Progress named = teller->seen.checkpoint;
        const Peer *owner = shared_peer(shared, named.site);
        for (size_t i = 0; owner && i < owner->files.count; i++)
            if (owner->files.items[i].number == named.number &&
                !hold_listed(shared, named.site, &owner->files.items[i], error))
                return false;
    }
    const Held *best = checkpoint_best(shared->site, NULL);
    return !best || site_forget(shared->site, &best->batch.replaces, error);
}

bool shared_read(Shared *shared, Depth depth, Error *error)
{
    Site *site = shared->site;
    if (!site->exists && depth == ABOVE_FLOOR && !start_from_checkpoint(shared, error))
        return false;
    EACH (peer, &shared->peers) {
        EACH (listed, &peer->files) {
            if ((listed->number > vector_at(&site->floor, peer->id)) != (depth == ABOVE_FLOOR))
                continue;
            if (!hold_listed(shared, peer->id, listed, error))
                return false;
            if (listed->lack == LACK_FORMAT_1 &&
                listed->number <= vector_at(&site->base.edits, peer->id) &&
                !vector_raise(&site->floor, peer->id, listed->number))
                return out_of_memory(error);
        }
    }
    return true;
}

bool shared_has_batch(Shared *shared, uint64_t id, uint64_t number, bool *has, Error *error)
{
    const Peer *peer = shared_peer(shared, id);
    bool ok = true;
    *has = false;
    for (size_t i = 0; ok && !*has && peer && i < peer->files.count; i++) {
        Listed *listed = &peer->files.items[i];
        Batch batch = {0};
        if (listed->number != number)
            continue;
        ok = read_listed(shared, id, listed, &batch, error);
        *has = batch.site || listed->lack == LACK_FORMAT_1;
        batch_free(&batch);
    }
    return ok;
}

bool shared_list_known(const Shared *shared, StateVector *known, Error *error)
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

static Lack lack_of(const Shared *shared, uint64_t id, uint64_t number)
{
    const Peer *peer = shared_peer(shared, id);
    Lack lack = LACK_MISSING;
    for (size_t i = 0; peer && i < peer->files.count; i++)
        if (peer->files.items[i].number == number && peer->files.items[i].lack > lack)
            lack = peer->files.items[i].lack;
    return lack;
}

/* Of each site the last, which needs all that the others need. */
static bool find_unusable(Shared *shared, const StateVector *edits)
{
    const Held *preferred = checkpoint_preferred(shared->site, edits);
    StateVector unusable = {0};
    bool ok = true;
    EACH (held, &shared->site->held) {
        const Batch *batch = &(*held)->batch;
        if (!vector_covers(edits, &batch->version.edits) ||
            (*held == preferred &&
             !digest_equal(batch->version.digest, shared->site->base.digest) &&
             !digest_equal(batch->version.digest, shared->site->next.digest)))
            ok = ok && vector_raise(&unusable, batch->site, batch->number);
    }
    EACH (last, &unusable)
        ok = ok && ARRAY_PUSH(&shared->waits,
                              (Wait){last->site, last->number,
                                     site_held(shared->site, last->site, last->number)->is_broken
                                         ? LACK_DAMAGED
                                         : LACK_UNUSABLE});
    ARRAY_FREE(&unusable);
    return ok;
}

bool shared_find_waits(Shared *shared, const StateVector *edits, Error *error)
{
    const Site *site = shared->site;
    StateVector known = {0}, *read = &shared->read;
    shared->waits.count = 0;
    if (!shared_list_known(shared, &known, error)) {
        ARRAY_FREE(&known);
        return false;
    }
    bool ok = vector_copy(read, &site->floor) && checkpoints_add_replaced(site, edits, read) &&
              vector_raise(read, site->id, site->written);
    EACH (highest, &known) {
        uint64_t next = vector_at(read, highest->site) + 1;
        while (site_held(site, highest->site, next))
            next++;
        ok = ok && vector_raise(read, highest->site, next - 1) &&
             (next > highest->number ||
              ARRAY_PUSH(&shared->waits,
                         (Wait){highest->site, next, lack_of(shared, highest->site, next)}));
    }
    ARRAY_FREE(&known);
    return allocated(ok && ((shared->waits.count && !shared_waits_in_vain(shared)) ||
                            find_unusable(shared, edits)),
                     error);
}

bool shared_waits_in_vain(const Shared *shared)
{
    EACH (wait, &shared->waits) {
        const Peer *owner = shared_peer(shared, wait->site);
        if (wait->lack != LACK_UNUSABLE &&
            !(owner && (peer_is_gone(owner) || wait->number <= owner->seen.dropped)))
            return false;
    }
    return true;
}
