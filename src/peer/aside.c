#include "src/peer/aside.h"

#include "merge/markers.h"
#include "merge/set_aside.h"
#include "src/file_merge.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"

/* The parts of a stored one, each as counted bytes. */
enum { PART_NAME, PART_AUTHOR, PART_TEXT, PART_RESULT, PART_ALTERNATIVE, PART_COUNT };

static const char *aside_path(Buffer *path, const char *home, size_t id)
{
    buffer_clear(path);
    buffer_printf(path, "%s/aside/%zu", home, id);
    return path->failed ? "" : path->data;
}

static bool list_ids(const char *home, Offsets *ids, Error *error)
{
    Strings names = {0};
    Buffer path = {0};
    bool ok =
        folder_list(path_join(&path, home, "aside"), &names, error) && buffer_ok(&path, error);
    EACH (name, &names)
        ok = ok &&
             (!is_digit(**name) || allocated(ARRAY_PUSH(ids, strtoul(*name, NULL, 10)), error));
    ARRAY_SORT(ids, compare_offsets);
    strings_free(&names);
    buffer_free(&path);
    return ok;
}

static bool put_parts(const char *home, const Slice parts[PART_COUNT], size_t *id, Error *error)
{
    Buffer stored = {0}, path = {0};
    Offsets ids = {0};
    for (size_t i = 0; i < PART_COUNT; i++)
        wire_put_bytes(&stored, parts[i]);
    bool ok = buffer_ok(&stored, error) && list_ids(home, &ids, error);
    *id = ids.count ? ARRAY_LAST(&ids) + 1 : 1;
    ok = ok && folder_make_parent(aside_path(&path, home, *id), error) &&
         file_create(path.data, buffer_slice(&stored), NULL, DURABLE, error);
    buffer_free(&stored);
    buffer_free(&path);
    ARRAY_FREE(&ids);
    return ok;
}

bool aside_put(const Site *site, Slice result, Slice alternative, size_t *id, Error *error)
{
    enum { EXCERPT = 60 };
    Buffer excerpt = {0};
    add_excerpt(&excerpt, site->replica.beaten_text, EXCERPT);
    const Slice parts[PART_COUNT] = {slice_of(path_name(site->file.data)), site->replica.beaten_by,
                                     buffer_slice(&excerpt), result, alternative};
    const bool ok = buffer_ok(&excerpt, error) && put_parts(site->home.data, parts, id, error);
    buffer_free(&excerpt);
    return ok;
}

/* The parts point into `stored`, but for the first three, which are terminated copies in `strings`.
 */
static bool read_aside(const char *path, Buffer *stored, Arena *strings, Slice parts[PART_COUNT],
                       Error *error)
{
    if (!file_read(path, stored, error))
        return false;
    WireReader reader = {.rest = buffer_slice(stored)};
    for (size_t i = 0; i < PART_COUNT; i++) {
        parts[i] = wire_bytes(&reader);
        if (i < PART_RESULT && !arena_keep(strings, &parts[i]))
            return out_of_memory(error);
    }
    return (wire_finished(&reader) && !slice_has_byte(parts[PART_NAME], '/')) ||
           FAIL(error, "%s: this is damaged", path);
}

bool aside_read(size_t id, Arena *strings, Shelved *shelved, Buffer *without, Buffer *with,
                Error *error)
{
    Buffer path = {0}, stored = {0};
    Slice parts[PART_COUNT] = {{0}};
    const bool ok =
        (file_exists(aside_path(&path, PEERS_FOLDER, id)) ||
         FAIL(error, "nothing is set aside as %zu; pleach restore lists what is", id)) &&
        read_aside(path.data, &stored, strings, parts, error) &&
        buffer_assign(without, parts[PART_RESULT], error) &&
        buffer_assign(with, parts[PART_ALTERNATIVE], error);
    *shelved = (Shelved){.id = id,
                         .path = parts[PART_NAME].data,
                         .node = "/",
                         .description = parts[PART_TEXT].data,
                         .cause = parts[PART_AUTHOR].data,
                         .credit = {"you", 0}};
    buffer_free(&path);
    buffer_free(&stored);
    return ok;
}

bool aside_list(Shelf *shelf, Arena *strings, Error *error)
{
    Offsets ids = {0};
    Buffer without = {0}, with = {0};
    Shelved shelved;
    bool ok = list_ids(PEERS_FOLDER, &ids, error);
    EACH (id, &ids)
        ok = ok && aside_read(*id, strings, &shelved, &without, &with, error) &&
             allocated(ARRAY_PUSH(shelf, shelved), error);
    ARRAY_FREE(&ids);
    buffer_free(&without);
    buffer_free(&with);
    return ok;
}

bool aside_forget(size_t id, Error *error)
{
    Buffer path = {0};
    const bool ok =
        file_remove(aside_path(&path, PEERS_FOLDER, id), error) && buffer_ok(&path, error);
    buffer_free(&path);
    return ok;
}

static bool put_loser(void *name, const SetAside *set_aside, Error *error)
{
    size_t id = 0;
    const Slice parts[PART_COUNT] = {buffer_slice(name), slice_of(set_aside->cause),
                                     buffer_slice(&set_aside->report.text), set_aside->without,
                                     buffer_slice(&set_aside->file)};
    return put_parts(PEERS_FOLDER, parts, &id, error);
}

bool aside_restore(size_t id, const MergeOptions *options, Decider decide, void *context,
                   Error *error)
{
    Arena strings = {0};
    FileMerge job = {0};
    Buffer name = {0};
    Shelved shelved;
    Slice restored;
    const bool ok =
        aside_read(id, &strings, &shelved, &job.files[VERSION_BASE], &job.files[VERSION_REMOTE],
                   error) &&
        buffer_assign(&name, slice_of(shelved.path), error) &&
        file_read(name.data, &job.files[VERSION_LOCAL], error) &&
        file_merge_open(&job, name.data, options, error) &&
        (!merge_needs_person(job.merge) || decide(context, &job.merge, 1, error)) &&
        merge_each_set_aside(job.merge, SET_ASIDE_WITH_FILES, put_loser, &name, error) &&
        merge_finish(job.merge, NULL, &restored, error) &&
        file_save(name.data, restored, DURABLE, error) && aside_forget(id, error);
    file_merge_free(&job);
    arena_free(&strings);
    buffer_free(&name);
    return ok;
}
