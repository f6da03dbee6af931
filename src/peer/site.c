/* A site's files in its home are named by the shared file and an extension:
 *
 *   .site   the database
 *   .lock   the lock, whose inode also shows whether the state was copied
 *   .draft  a new database, until its first transaction ends
 *   .text   the shared file's next content
 *   .next   format 1's next state
 *
 * The file and the state change as one in this way: the new text is staged, the state notes its
 * version as `next`, and the text is moved into place. So `next` counts once nothing is staged. */
#include "src/peer/site.h"

#include "src/peer/site_batches.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"

#include <assert.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#define FORMAT_1_MAGIC "pleach site 1\n"

static const char SCHEMA[] =
    "CREATE TABLE about(state BLOB NOT NULL); INSERT INTO about VALUES (x'');"
    "CREATE TABLE batches(site INTEGER, number INTEGER, header BLOB NOT NULL, size INTEGER,"
    " own INTEGER, told INTEGER, stamp INTEGER, PRIMARY KEY(site, number)) WITHOUT ROWID;"
    "CREATE TABLE files(site INTEGER, number INTEGER, bytes BLOB NOT NULL, UNIQUE(site, number));"
    "CREATE TABLE told(key INTEGER PRIMARY KEY, edit INTEGER);" CONTENTS_SCHEMA CONTENTS_UPGRADE;

static const StoreKind SITE = {.name = "peer state",
                               .application_id = 0x504C5053 /* PLPS */,
                               .format = 2,
                               .page_size = 4096,
                               .schema = SCHEMA,
                               .upgrade = ""};

static bool locate(Site *site, const char *path, Error *error)
{
    char real[PATH_MAX];
    if (!path_absolute(realpath(path, real) ? real : path, &site->file, error))
        return false;
    buffer_add(&site->home,
               (Slice){site->file.data, (size_t)(path_name(site->file.data) - site->file.data)});
    buffer_add_string(&site->home, PEERS_FOLDER);
    return buffer_ok(&site->home, error);
}

/* Replaces `path` and returns it; "" if memory ran out. */
static const char *state_path(const Site *site, const char *extension, Buffer *path)
{
    path_join(path, site->home.data, path_name(site->file.data));
    buffer_add_string(path, extension);
    return path->failed ? "" : buffer_string(path);
}

void site_unlock(Site *site)
{
    database_close(&site->database);
    if (site->is_new)
        (void)unlink(state_path(site, ".draft", &site->scratch));
    if (site->lock >= 0)
        (void)close(site->lock);
    site->is_new = false;
    site->lock = -1;
}

void site_close(Site *site)
{
    Buffer *const buffers[] = {&site->file,   &site->home,    &site->format_1, &site->folder,
                               &site->author, &site->lineage, &site->saved,    &site->scratch};
    site_unlock(site);
    site_batches_free(site);
    ARRAY_FREE(&site->base.edits);
    ARRAY_FREE(&site->next.edits);
    ARRAY_FREE(&site->floor);
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
}

/* It allocates nothing, since it has no way to fail. */
bool site_is_peer_file(const char *path)
{
    char real[PATH_MAX], state[PATH_MAX];
    const char *file = realpath(path, real) ? real : path, *name = path_name(file);
    const int size = snprintf(state, sizeof state, "%.*s" PEERS_FOLDER "/%s" SITE_EXTENSION,
                              (int)(name - file), file, name);
    return size > 0 && size < (int)sizeof state && file_exists(state);
}

/* The lock file is never rewritten, so a copy of it has another inode or time of change. */
static bool take_lock(Site *site, Error *error)
{
    const char *path = state_path(site, ".lock", &site->scratch);
    struct stat status;
    site->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (site->lock < 0 || flock(site->lock, LOCK_EX) != 0 || fstat(site->lock, &status) != 0)
        return buffer_ok(&site->scratch, error) && FAIL_SYSTEM(error, path, "lock");
    site->fingerprint = hash_mix(hash_mix(status.st_ino, (uint64_t)status.st_ctim.tv_sec),
                                 (uint64_t)status.st_ctim.tv_nsec);
    return true;
}

/* Where the new file is copied into place, an interruption can leave both. */
static bool find_installed(Site *site, bool *is_installed, Error *error)
{
    Buffer staged = {0}, present = {0};
    const char *path = state_path(site, ".text", &site->scratch);
    *is_installed = !file_exists(path);
    const bool ok =
        buffer_ok(&site->scratch, error) &&
        (*is_installed || !file_exists(site->file.data) ||
         (file_read(path, &staged, error) && file_read(site->file.data, &present, error)));
    *is_installed |= present.size && slice_equal(buffer_slice(&staged), buffer_slice(&present));
    buffer_free(&staged);
    buffer_free(&present);
    return ok;
}

static bool rename_to_state(Site *site, const char *extension, Error *error)
{
    Buffer from = {0};
    (void)state_path(site, extension, &from);
    const char *to = state_path(site, SITE_EXTENSION, &site->scratch);
    const bool ok = buffer_ok(&from, error) && buffer_ok(&site->scratch, error) &&
                    (rename(from.data, to) == 0 || FAIL_SYSTEM(error, from.data, "rename")) &&
                    folder_sync(site->home.data, error);
    buffer_free(&from);
    return ok;
}

static bool remove_state_file(Site *site, const char *extension, Error *error)
{
    const char *path = state_path(site, extension, &site->scratch);
    return buffer_ok(&site->scratch, error) && (!file_exists(path) || file_remove(path, error));
}

/* Format 1 kept the state that goes with a staged text in a file of its own. */
static bool finish_format_1(Site *site, Error *error)
{
    bool is_installed = false;
    if (!file_exists(state_path(site, ".next", &site->scratch)))
        return buffer_ok(&site->scratch, error);
    return find_installed(site, &is_installed, error) &&
           (is_installed
                ? rename_to_state(site, ".next", error)
                : remove_state_file(site, ".next", error) && folder_sync(site->home.data, error));
}

/* A copy that has not yet taken a new id saves no fingerprint, so that it is still found out. */
static void write_about(const Site *site, Buffer *out)
{
    wire_put_fixed(out, site->was_copied ? 0 : site->fingerprint);
    wire_put_bytes(out, buffer_slice(&site->folder));
    wire_put_bytes(out, buffer_slice(&site->author));
    wire_put_fixed(out, site->document);
    wire_put_fixed(out, site->id);
    wire_put_number(out, site->written);
    wire_put_number(out, site->old_batches);
    wire_put_number(out, site->upgraded);
    wire_put_number(out, site->is_xml);
    peer_version_write(&site->base, out);
    peer_version_write(&site->next, out);
    vector_write(&site->floor, out);
    wire_put_bytes(out, digest_bytes(&site->recorded));
    wire_put_bytes(out, buffer_slice(&site->lineage));
}

static bool load_about(Site *site, Error *error)
{
    Query query = query_start(&site->database, "SELECT state FROM about", NULL);
    const bool is_read =
        !query_next(&query) || buffer_assign(&site->saved, query_bytes(&query, 0), error);
    if (!query_end(&query, is_read, error))
        return false;
    WireReader reader = {.rest = buffer_slice(&site->saved)};
    site->was_copied = wire_fixed(&reader) != site->fingerprint;
    bool ok = buffer_assign(&site->folder, wire_bytes(&reader), error) &&
              buffer_assign(&site->author, wire_bytes(&reader), error);
    site->document = wire_fixed(&reader);
    site->id = wire_fixed(&reader);
    site->written = wire_number(&reader);
    site->old_batches = wire_number(&reader);
    site->upgraded = wire_number(&reader);
    site->is_xml = wire_number(&reader);
    ok = ok && allocated(peer_version_read(&reader, &site->base) &&
                             peer_version_read(&reader, &site->next) &&
                             vector_read(&reader, &site->floor),
                         error);
    site->recorded = digest_from(wire_bytes(&reader));
    return ok && buffer_assign(&site->lineage, wire_bytes(&reader), error) &&
           (wire_finished(&reader) || FAIL_DAMAGED(&site->database, "it cannot be read", error));
}

static bool rebase(Site *site, const PeerVersion *version, Error *error)
{
    const bool ok = peer_version_copy(&site->base, version);
    site->next.edits.count = 0;
    site->next.digest = site->recorded = (Digest){{0}};
    buffer_clear(&site->lineage);
    return allocated(ok, error);
}

/* Goes on to `next` if the file has become that, and otherwise stays at the base. */
static bool finish_interrupted(Site *site, Error *error)
{
    bool is_installed = false;
    if (!site->next.edits.count)
        return true;
    if (!find_installed(site, &is_installed, error) ||
        (is_installed && !rebase(site, &site->next, error)))
        return false;
    site->next.edits.count = 0;
    site->next.digest = (Digest){{0}};
    return site_begin(site, error) && site_end(site, true, error);
}

/* Leaves what lies between the magic and the checksum in `format_1`, for upgrade_read_state. */
static bool load_format_1(Site *site, const char *path, Error *error)
{
    if (!file_read(path, &site->format_1, error))
        return false;
    const WireReader reader = wire_unseal(buffer_slice(&site->format_1), FORMAT_1_MAGIC);
    if (reader.is_malformed)
        return FAIL(error,
                    "%s: this is damaged; join again under another name and copy your changes over",
                    path);
    memmove(site->format_1.data, reader.rest.data, reader.rest.size);
    buffer_resize(&site->format_1, reader.rest.size);
    return true;
}

static bool load(Site *site, Error *error)
{
    const char *path = state_path(site, SITE_EXTENSION, &site->scratch);
    site->exists = file_exists(path);
    if (!site->exists)
        return buffer_ok(&site->scratch, error);
    if (!file_read_start(path, sizeof FORMAT_1_MAGIC, &site->format_1, error))
        return false;
    if (slice_has_at(buffer_slice(&site->format_1), 0, FORMAT_1_MAGIC))
        return load_format_1(site, path, error);
    buffer_free(&site->format_1);
    return database_open(&site->database, path, &SITE, error) && load_about(site, error) &&
           site_batches_load(site, error) && finish_interrupted(site, error);
}

bool site_open(Site *site, const char *path, Error *error)
{
    *site = (Site){.lock = -1};
    return locate(site, path, error) && folder_make(site->home.data, error) &&
           take_lock(site, error) && finish_format_1(site, error) && load(site, error) &&
           remove_state_file(site, ".text", error);
}

bool site_begin(Site *site, Error *error)
{
    if (!site->database.handle) {
        site->is_new = true;
        if (!folder_sync_parent(site->home.data, error) ||
            !remove_state_file(site, ".draft-journal", error) ||
            !remove_state_file(site, ".draft", error) ||
            /* The state holds the text, so it is as private as the file. */
            !file_create(site->scratch.data, slice_of(""), site->file.data, CACHED, error) ||
            !database_create(&site->database, site->scratch.data, &SITE, error))
            return false;
    }
    return database_begin(&site->database, FOR_WRITING, error);
}

static bool save_about(Site *site, Error *error)
{
    Database *database = &site->database;
    Buffer about = {0};
    write_about(site, &about);
    const bool ok =
        buffer_ok(&about, error) &&
        (slice_equal(buffer_slice(&about), buffer_slice(&site->saved)) ||
         (database_run(database, "UPDATE about SET state = ?",
                       VALUES(bytes_value(buffer_slice(&about))), error) &&
          database_run(database, "DELETE FROM contents WHERE digest NOT IN (?, ?, ?)",
                       VALUES(digest_value(&site->base.digest), digest_value(&site->next.digest),
                              digest_value(&site->recorded)),
                       error) &&
          contents_sweep(database, error)));
    buffer_move(&site->saved, &about);
    return ok;
}

bool site_end(Site *site, bool ok, Error *error)
{
    ok = database_end(&site->database, ok && save_about(site, error), error);
    if (!ok || !site->is_new)
        return ok;
    database_close(&site->database);
    site->is_new = !rename_to_state(site, ".draft", error);
    site->exists = true;
    return !site->is_new && database_open(&site->database, site->scratch.data, &SITE, error);
}

bool site_set_base(Site *site, const PeerVersion *version, Slice content, Error *error)
{
    return contents_put(&site->database, content, version->digest, PACK_SMALL, error) &&
           rebase(site, version, error);
}

bool site_stage(Site *site, const PeerVersion *version, Slice content, Error *error)
{
    const char *staged = state_path(site, ".text", &site->scratch);
    return buffer_ok(&site->scratch, error) &&
           file_create(staged, content, site->file.data, DURABLE, error) &&
           folder_sync(site->home.data, error) &&
           contents_put(&site->database, content, version->digest, PACK_SMALL, error) &&
           allocated(peer_version_copy(&site->next, version), error);
}

bool site_install(Site *site, uint64_t stamp, Error *error)
{
    const char *file = site->file.data, *staged = state_path(site, ".text", &site->scratch);
    assert(site->next.edits.count);
    return buffer_ok(&site->scratch, error) &&
           (file_stamp_of(file) == stamp ||
            REFUSE(error, "%s: the file changed during the sync; sync again", file)) &&
           file_install(staged, file, ACCESS_OF_PLACE, error) && folder_sync_parent(file, error) &&
           rebase(site, &site->next, error);
}
