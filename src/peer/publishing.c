#include "src/peer/publishing.h"

#include "src/peer/checkpoints.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"

#include <time.h>

/* A `seen` that would differ only in its time is rewritten no sooner than this, since each write is
 * traffic for whatever carries the folder. */
enum { REFRESH_SECONDS = 600 };

/* Replaces `shared->path` and returns it; "" if memory ran out. */
static const char *path_of(SharedFolder *shared, uint64_t id, uint64_t number)
{
    buffer_clear(&shared->path);
    buffer_printf(&shared->path, "%s/", shared->site->folder.data);
    shared_folder_add_name(shared->site, id, number, &shared->path);
    return shared->path.failed ? "" : shared->path.data;
}

/* Whether the file at `shared->path` has these bytes. Leaves what it has in `shared->file`. */
static bool find_equal(SharedFolder *shared, Slice bytes, bool *is_equal, Error *error)
{
    Error unreadable = {0};
    if (!buffer_ok(&shared->path, error))
        return false;
    if (!file_read(shared->path.data, &shared->file, &unreadable))
        buffer_clear(&shared->file);
    *is_equal = slice_equal(buffer_slice(&shared->file), bytes);
    return allocated(unreadable.kind != ERROR_MEMORY, error);
}

static bool write_file(const SharedFolder *shared, Slice bytes, Durability durability, Error *error)
{
    char room[PATH_MAX];
    const char *own = path_parent(shared->path.data, room);
    return (file_is_folder(own) ||
            (folder_make(own, error) && folder_sync(shared->site->folder.data, error))) &&
           file_save(shared->path.data, bytes, durability, error);
}

bool publish_file(SharedFolder *shared, Slice name, Slice bytes, Error *error)
{
    bool is_equal = false;
    buffer_clear(&shared->path);
    buffer_printf(&shared->path, "%s/%.*s", shared->site->folder.data, SLICE_ARGS(name));
    return find_equal(shared, bytes, &is_equal, error) &&
           (is_equal || write_file(shared, bytes, DURABLE, error));
}

/* Two machines that started from one image can write different batches under one name. */
static bool check_not_rival(const SharedFolder *shared, const Batch *own, Error *error)
{
    Batch found = {0};
    Error fault = {0};
    const bool is_rival =
        batch_read_header(batch_header(buffer_slice(&shared->file)), &found, &fault) &&
        found.site == own->site && found.number == own->number;
    batch_free(&found);
    return allocated(fault.kind != ERROR_MEMORY, error) &&
           (!is_rival ||
            FAIL(error,
                 "%s: a copy of this site has written this batch too; join again under another "
                 "name and copy your changes over",
                 shared->path.data));
}

static bool publish_batch(SharedFolder *shared, SiteBatch *held, size_t *healed, Error *error)
{
    const char *path = path_of(shared, held->batch.site, held->batch.number);
    if (held->stamp && file_stamp_of(path) == held->stamp)
        return true;
    Buffer bytes = {0};
    bool is_equal = false;
    const bool ok = site_batch_read_file(shared->site, held, &bytes, error) &&
                    find_equal(shared, buffer_slice(&bytes), &is_equal, error) &&
                    (is_equal || (check_not_rival(shared, &held->batch, error) &&
                                  write_file(shared, buffer_slice(&bytes), DURABLE, error)));
    *healed += held->stamp && !is_equal;
    held->stamp = file_stamp_of(path);
    buffer_free(&bytes);
    return ok && site_batch_save(shared->site, held, error);
}

/* A state from a backup holds batches that the site has rightly removed since. */
static bool was_dropped(const SharedFolder *shared, const Batch *batch, const SiteBatch *checkpoint)
{
    const Peer *owner = shared_folder_peer(shared, batch->site);
    return (owner && batch->number <= owner->seen.dropped) ||
           (batch->kind == BATCH_CHECKPOINT && checkpoint &&
            batch->number <= vector_at(&checkpoint->batch.replaces, batch->site));
}

bool publish_batches(SharedFolder *shared, size_t *healed, Error *error)
{
    const SiteBatch *checkpoint = checkpoint_best(shared->site, &shared->site->base.edits);
    EACH (held, &shared->site->held)
        if ((*held)->is_own && (*held)->size && !was_dropped(shared, &(*held)->batch, checkpoint) &&
            !publish_batch(shared, *held, healed, error))
            return false;
    return true;
}

bool publish_removal(SharedFolder *shared, uint64_t id, Span numbers, Error *error)
{
    const Peer *peer = shared_folder_peer(shared, id);
    for (size_t i = 0; peer && i < peer->files.count; i++)
        if (span_holds(numbers, peer->files.items[i].number) &&
            !file_remove(peer->files.items[i].path, error))
            return false;
    return true;
}

bool publish_seen(SharedFolder *shared, Error *error)
{
    const Site *site = shared->site;
    const Peer *before = shared_folder_peer(shared, site->id);
    const SiteBatch *checkpoint = checkpoint_best(site, &site->base.edits);
    const uint64_t now = (uint64_t)time(NULL), then = before ? before->seen.time : 0;
    Seen seen = {.time = then,
                 .author = site->author,
                 .version = site->base,
                 .read = shared->read,
                 .dropped = vector_at(&site->floor, site->id)};
    Buffer bytes = {0};
    bool ok = true, is_equal = false;
    if (checkpoint)
        seen.checkpoint = (Progress){checkpoint->batch.site, checkpoint->batch.number};
    EACH (wait, &shared->waits)
        ok = ok && vector_raise(wait->reason == WAIT_UNUSABLE ? &seen.unusable : &seen.missing,
                                wait->site, wait->number);
    (void)path_of(shared, site->id, 0);
    buffer_add_string(&shared->path, "seen");
    /* First with the earlier time, to see whether anything else has changed. */
    seen_write(&seen, &bytes);
    ok = allocated(ok && !bytes.failed, error) &&
         find_equal(shared, buffer_slice(&bytes), &is_equal, error);
    seen.time = now;
    seen_write(&seen, &bytes);
    ok = ok &&
         ((is_equal && now - then < REFRESH_SECONDS) ||
          (buffer_ok(&bytes, error) && write_file(shared, buffer_slice(&bytes), CACHED, error)));
    ARRAY_FREE(&seen.missing);
    ARRAY_FREE(&seen.unusable);
    buffer_free(&bytes);
    return ok;
}
