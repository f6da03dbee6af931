#include "src/peer/site.h"

#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

#define MAGIC "pleach site 1\n"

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

/* It lasts until `path` is next used. */
static const char *state_path(const Site *site, const char *extension, Buffer *path)
{
    path_join(path, site->home.data, path_name(site->file.data));
    buffer_add_string(path, extension);
    return path->failed ? "" : buffer_string(path);
}

void site_close(Site *site)
{
    Buffer *const buffers[] = {&site->file,      &site->home,   &site->folder, &site->last_batch,
                               &site->last_name, &site->stored, &site->scratch};
    replica_free(&site->replica);
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
    if (site->lock >= 0)
        (void)close(site->lock);
}

bool is_peer_file(const char *path)
{
    Site site = {.lock = -1};
    Error ignored;
    const bool is =
        locate(&site, path, &ignored) && file_exists(state_path(&site, ".site", &site.scratch));
    site_close(&site);
    return is;
}

/* The lock file is never rewritten, so a copy of it has another inode or time of change. */
static bool take_lock(Site *site, Error *error)
{
    const char *path = state_path(site, ".lock", &site->scratch);
    struct stat status;
    site->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (site->lock < 0 || flock(site->lock, LOCK_EX) != 0 || fstat(site->lock, &status) != 0)
        return FAIL_SYSTEM(error, path, "lock");
    site->place = hash_mix(hash_mix(status.st_ino, (uint64_t)status.st_ctim.tv_sec),
                           (uint64_t)status.st_ctim.tv_nsec);
    return true;
}

/* Where the new file is copied into place, an interruption can leave both. */
static bool drop_text_if_copied(Site *site, Error *error)
{
    Buffer staged = {0}, present = {0};
    const char *path = state_path(site, ".text", &site->scratch);
    const bool ok =
        !file_exists(path) || !file_exists(site->file.data) ||
        (file_read(path, &staged, error) && file_read(site->file.data, &present, error) &&
         (!slice_equal(buffer_slice(&staged), buffer_slice(&present)) || file_remove(path, error)));
    buffer_free(&staged);
    buffer_free(&present);
    return buffer_ok(&site->scratch, error) && ok;
}

/* The new state counts from the moment that the new file has been moved into place. */
static bool finish_interrupted(Site *site, Error *error)
{
    Buffer next = {0};
    const bool is_pending = file_exists(state_path(site, ".next", &next));
    bool ok = buffer_ok(&next, error) && (!is_pending || drop_text_if_copied(site, error));
    const bool was_moved = !file_exists(state_path(site, ".text", &site->scratch));
    ok = ok && buffer_ok(&site->scratch, error);
    if (ok && !was_moved)
        ok = file_remove(next.data, error) && folder_sync(site->home.data, error) &&
             file_remove(site->scratch.data, error);
    else if (ok && is_pending && rename(next.data, state_path(site, ".site", &site->scratch)) != 0)
        ok = FAIL_SYSTEM(error, next.data, "rename");
    buffer_free(&next);
    return ok;
}

static bool load(Site *site, const char *path, Error *error)
{
    if (!file_read(path, &site->stored, error))
        return false;
    WireReader reader = wire_unseal(buffer_slice(&site->stored), MAGIC);
    if (reader.failed)
        return FAIL(error,
                    "%s: this is damaged, or from a newer pleach; join again under another name "
                    "and copy your changes over",
                    path);
    site->was_copied = wire_fixed(&reader) != site->place;
    site->agreed = wire_fixed(&reader);
    return buffer_assign(&site->folder, wire_bytes(&reader), error) &&
           buffer_assign(&site->last_name, wire_bytes(&reader), error) &&
           buffer_assign(&site->last_batch, wire_bytes(&reader), error) &&
           replica_load(&site->replica, &reader, error);
}

bool site_open(Site *site, const char *path, Error *error)
{
    *site = (Site){.lock = -1};
    if (!locate(site, path, error) || !folder_make(site->home.data, error) ||
        !take_lock(site, error) || !finish_interrupted(site, error))
        return false;
    const char *state = state_path(site, ".site", &site->scratch);
    return buffer_ok(&site->scratch, error) && (!file_exists(state) || load(site, state, error));
}

static bool save_as(Site *site, const char *extension, Error *error)
{
    Buffer state = {0};
    buffer_add_string(&state, MAGIC);
    wire_put_fixed(&state, site->place);
    wire_put_fixed(&state, site->agreed);
    wire_put_bytes(&state, buffer_slice(&site->folder));
    wire_put_bytes(&state, buffer_slice(&site->last_name));
    wire_put_bytes(&state, buffer_slice(&site->last_batch));
    replica_save(&site->replica, &state);
    wire_seal(&state);
    const bool ok =
        buffer_ok(&state, error) && file_save(state_path(site, extension, &site->scratch),
                                              buffer_slice(&state), DURABLE, error);
    buffer_free(&state);
    return ok;
}

bool site_save(Site *site, Error *error)
{
    return save_as(site, ".site", error);
}

bool site_save_with_file(Site *site, Slice content, uint64_t stamp, Error *error)
{
    const char *file = site->file.data;
    Buffer text = {0};
    site->agreed = slice_hash(content);
    const bool ok = file_create(state_path(site, ".text", &text), content, file, DURABLE, error) &&
                    save_as(site, ".next", error) &&
                    (file_stamp_of(file) == stamp ||
                     REFUSE(error, "%s: the file changed during the sync; sync again", file)) &&
                    file_install(text.data, file, ACCESS_OF_PLACE, error) &&
                    folder_sync_parent(file, error) && finish_interrupted(site, error);
    buffer_free(&text);
    return ok;
}
