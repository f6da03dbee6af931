/* Each is the file aside/ID. The text that it was set aside from is aside/text-DIGEST, once for all
 * that come from one merge. */
#include "src/peer/aside.h"

#include "merge/three_way/set_aside.h"
#include "src/merge/file_merge.h"
#include "src/peer/homes.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"

#define MAGIC "pleach aside 2\n"

/* A stored one. It points into `bytes`. */
typedef struct {
    Aside aside;
    Slice without, with; /* in format 1, which holds both texts */
    Buffer bytes, path;
} Stored;

static void stored_free(Stored *stored)
{
    buffer_free(&stored->bytes);
    buffer_free(&stored->path);
}

/* These two replace `path` and return it; "" if memory ran out. */
static const char *aside_path(Buffer *path, const char *home, size_t id)
{
    buffer_clear(path);
    buffer_printf(path, "%s/aside/%zu", home, id);
    return path->failed ? "" : path->data;
}

static const char *text_path(Buffer *path, const char *home, Digest digest)
{
    buffer_clear(path);
    buffer_printf(path, "%s/aside/text-", home);
    for (size_t i = 0; i < sizeof digest.bytes; i++)
        buffer_printf(path, "%02x", digest.bytes[i]);
    return path->failed ? "" : path->data;
}

static bool list_ids(const char *home, Offsets *ids, Error *error)
{
    Strings names = {0};
    Buffer path = {0};
    path_join(&path, home, "aside");
    bool ok = buffer_ok(&path, error) && folder_list(path.data, &names, error);
    EACH (name, &names)
        ok = ok &&
             (!is_digit(**name) || allocated(ARRAY_PUSH(ids, strtoul(*name, NULL, 10)), error));
    ARRAY_SORT(ids, compare_offsets);
    strings_free(&names);
    buffer_free(&path);
    return ok;
}

static bool load(const char *home, size_t id, Stored *stored, Error *error)
{
    Aside *aside = &stored->aside;
    (void)aside_path(&stored->path, home, id);
    if (!buffer_ok(&stored->path, error) ||
        !(file_exists(stored->path.data) ||
          FAIL(error, "nothing is set aside as %zu; pleach restore lists what is", id)) ||
        !file_read(stored->path.data, &stored->bytes, error))
        return false;
    WireReader reader = wire_unseal(buffer_slice(&stored->bytes), MAGIC);
    const bool is_format_1 = reader.is_malformed;
    if (is_format_1)
        reader = (WireReader){.rest = buffer_slice(&stored->bytes)};
    *aside = (Aside){.id = id, .is_own = true, .name = wire_bytes(&reader)};
    aside->winner = wire_bytes(&reader);
    if (is_format_1) {
        aside->conflict.node = slice_of("/");
        aside->conflict.description = wire_bytes(&reader);
        stored->without = wire_bytes(&reader);
        stored->with = wire_bytes(&reader);
    } else {
        aside->author = wire_bytes(&reader);
        aside->is_own = wire_number(&reader);
        aside->key = wire_fixed(&reader);
        aside->without = digest_from(wire_bytes(&reader));
        aside->conflict = batch_take_conflict(&reader);
    }
    return (wire_finished(&reader) && !slice_has_byte(aside->name, '/')) ||
           FAIL(error, "%s: this is damaged", stored->path.data);
}

/* It is whole or not there, and as private as the shared file. */
static bool write_new(const char *home, const Buffer *path, const Buffer *bytes, const char *like,
                      Error *error)
{
    Buffer draft = {0};
    path_join(&draft, home, "aside/draft");
    const bool ok = allocated(!draft.failed && !path->failed && !bytes->failed, error) &&
                    folder_make_parent(draft.data, error) && folder_sync(home, error) &&
                    file_remove(draft.data, error) &&
                    file_create(draft.data, buffer_slice(bytes), like, DURABLE, error) &&
                    file_install(draft.data, path->data, ACCESS_AS_STAGED, error) &&
                    folder_sync_parent(path->data, error);
    buffer_free(&draft);
    return ok;
}

static bool store(const char *home, const char *file, const Aside *aside, Slice without,
                  Error *error)
{
    Buffer bytes = {0}, path = {0};
    bool ok = file_exists(text_path(&path, home, aside->without)) ||
              (batch_pack(without, &bytes, error) && write_new(home, &path, &bytes, file, error));
    (void)aside_path(&path, home, aside->id);
    buffer_clear(&bytes);
    buffer_add_string(&bytes, MAGIC);
    wire_put_bytes(&bytes, aside->name);
    wire_put_bytes(&bytes, aside->winner);
    wire_put_bytes(&bytes, aside->author);
    wire_put_number(&bytes, aside->is_own);
    wire_put_fixed(&bytes, aside->key);
    wire_put_bytes(&bytes, digest_bytes(&aside->without));
    batch_put_conflict(&bytes, &aside->conflict);
    wire_seal(&bytes);
    ok = ok && write_new(home, &path, &bytes, file, error);
    buffer_free(&bytes);
    buffer_free(&path);
    return ok;
}

/* A damaged one keeps its number, and holds up no sync. */
static bool index_home(Asides *asides, const char *home, Error *error)
{
    Offsets ids = {0};
    Stored stored = {0};
    bool ok = list_ids(home, &ids, error);
    EACH (id, &ids) {
        Error fault = {0};
        if (ok && load(home, *id, &stored, &fault))
            ok = allocated(table_set(&asides->by_key, stored.aside.key, *id), error);
        ok = ok && allocated(fault.kind != ERROR_MEMORY, error);
        asides->last_id = *id;
    }
    ARRAY_FREE(&ids);
    stored_free(&stored);
    return ok;
}

static bool add(Asides *asides, const char *home, const char *file, Aside aside, Slice without,
                Error *error)
{
    BatchConflict *conflict = &aside.conflict;
    Slice *const kept[] = {&aside.name,         &aside.author,     &aside.winner,
                           &conflict->node,     &conflict->reason, &conflict->description,
                           &conflict->standing, &conflict->wanted};
    if (!asides->all.count && !index_home(asides, home, error))
        return false;
    aside.name = slice_of(path_name(file));
    aside.key = hash_mix(aside.key, slice_hash(aside.name));
    const size_t earlier = table_get(&asides->by_key, aside.key);
    aside.id = earlier ? earlier : ++asides->last_id;
    if (!earlier && !store(home, file, &aside, without, error))
        return false;
    conflict->delta = (Slice){0};
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        if (!arena_keep(&asides->strings, kept[i]))
            return out_of_memory(error);
    return allocated(ARRAY_PUSH(&asides->all, aside), error);
}

bool asides_add(Asides *asides, const Site *site, Aside aside, Slice without, Error *error)
{
    if (!asides->all.count)
        homes_note(site);
    return add(asides, site->home.data, site->file.data, aside, without, error);
}

void asides_free(Asides *asides)
{
    ARRAY_FREE(&asides->all);
    arena_free(&asides->strings);
    table_free(&asides->by_key);
}

static bool describe(const char *home, const Aside *aside, Arena *strings, Shelved *shelved,
                     Error *error)
{
    Buffer here = {0}, file = {0}, path = {0};
    buffer_printf(&file, "%.*s%.*s", (int)(path_name(home) - home), home, (int)aside->name.size,
                  aside->name.data);
    bool ok = path_absolute(".", &here, error) && buffer_ok(&file, error);
    if (ok)
        path_add_relative(here.data, file.data, &path);
    Slice relative = buffer_slice(&path), node = aside->conflict.node,
          description = aside->conflict.description;
    Slice winner = aside->winner, author = aside->is_own ? slice_of("you") : aside->author;
    Slice *const kept[] = {&relative, &node, &description, &winner, &author};
    for (size_t i = 0; i < COUNT_OF(kept); i++)
        ok = ok && allocated(!path.failed && arena_keep(strings, kept[i]), error);
    *shelved = (Shelved){.id = aside->id,
                         .path = relative.data,
                         .node = node.data,
                         .description = description.data,
                         .cause = winner.data,
                         .credit = {author.data, 0}};
    buffer_free(&here);
    buffer_free(&file);
    buffer_free(&path);
    return ok;
}

static bool read_texts(const char *home, const Stored *stored, Buffer *without, Buffer *with,
                       Error *error)
{
    const Aside *aside = &stored->aside;
    if (!digest_is_set(aside->without))
        return buffer_assign(without, stored->without, error) &&
               buffer_assign(with, stored->with, error);
    Buffer path = {0}, packed = {0};
    Delta delta = {0};
    Error fault = {0};
    buffer_clear(with);
    (void)text_path(&path, home, aside->without);
    const bool ok = buffer_ok(&path, error) && file_read(path.data, &packed, error) &&
                    ((batch_unpack(buffer_slice(&packed), without, &fault) &&
                      digest_equal(digest_of(buffer_slice(without)), aside->without) &&
                      delta_decode(aside->conflict.delta, &delta, &fault) &&
                      delta_apply(&delta, buffer_slice(without), with, &fault)) ||
                     (allocated(fault.kind != ERROR_MEMORY, error) &&
                      FAIL(error, "%s: this is damaged", path.data)));
    ARRAY_FREE(&delta);
    buffer_free(&path);
    buffer_free(&packed);
    return ok;
}

bool aside_read(const char *home, size_t id, Arena *strings, Shelved *shelved, Buffer *without,
                Buffer *with, Error *error)
{
    Stored stored = {0};
    const bool ok = load(home, id, &stored, error) &&
                    describe(home, &stored.aside, strings, shelved, error) &&
                    read_texts(home, &stored, without, with, error);
    stored_free(&stored);
    return ok;
}

bool aside_list(const char *home, Shelf *shelf, Arena *strings, Error *error)
{
    Offsets ids = {0};
    Stored stored = {0};
    Shelved shelved;
    bool ok = list_ids(home, &ids, error);
    EACH (id, &ids)
        ok = ok && load(home, *id, &stored, error) &&
             describe(home, &stored.aside, strings, &shelved, error) &&
             allocated(ARRAY_PUSH(shelf, shelved), error);
    ARRAY_FREE(&ids);
    stored_free(&stored);
    return ok;
}

bool aside_forget(const char *home, size_t id, Error *error)
{
    Offsets ids = {0};
    Stored stored = {0};
    bool ok = load(home, id, &stored, error) && file_remove(stored.path.data, error) &&
              list_ids(home, &ids, error);
    const Digest text = stored.aside.without;
    bool is_needed = !digest_is_set(text);
    /* One that cannot be read may need the text too. */
    EACH (other, &ids)
        is_needed = is_needed || !load(home, *other, &stored, &(Error){0}) ||
                    digest_equal(stored.aside.without, text);
    (void)text_path(&stored.path, home, text);
    ok = ok &&
         (is_needed || (buffer_ok(&stored.path, error) && file_remove(stored.path.data, error)));
    ARRAY_FREE(&ids);
    stored_free(&stored);
    return ok;
}

typedef struct {
    const char *home, *file;
    Asides asides;
} Restoring;

static bool put_loser(void *context, const SetAside *set_aside, Error *error)
{
    Restoring *restoring = context;
    Delta delta = {0};
    Buffer stored = {0};
    Aside aside = {.key = slice_hash(set_aside->file),
                   .is_own = true,
                   .winner = slice_of(set_aside->cause),
                   .conflict = {.node = buffer_slice(&set_aside->report.path),
                                .description = buffer_slice(&set_aside->report.text)},
                   .without = digest_of(set_aside->without)};
    bool ok = delta_of_bytes(set_aside->without, set_aside->file, &delta, error) &&
              delta_encode(&delta, &stored, error);
    aside.conflict.delta = buffer_slice(&stored);
    ok = ok && add(&restoring->asides, restoring->home, restoring->file, aside, set_aside->without,
                   error);
    ARRAY_FREE(&delta);
    buffer_free(&stored);
    return ok;
}

bool aside_restore(const char *home, size_t id, const MergeOptions *options, Decider decide,
                   void *context, Error *error)
{
    Arena strings = {0};
    FileMerge job = {0};
    Shelved shelved = {0};
    Slice restored;
    bool ok = aside_read(home, id, &strings, &shelved, &job.files[VERSION_BASE],
                         &job.files[VERSION_REMOTE], error);
    Restoring restoring = {.home = home, .file = shelved.path};
    const uint64_t stamp = ok ? file_stamp_of(shelved.path) : 0;
    job.authors[SIDE_LOCAL] = "today";
    job.authors[SIDE_REMOTE] = shelved.credit.author;
    ok = ok && file_read(shelved.path, &job.files[VERSION_LOCAL], error) &&
         file_merge_open(&job, shelved.path, options, error) &&
         (!merge_needs_person(job.merge) || decide(context, &job.merge, 1, error)) &&
         merge_each_set_aside(job.merge, SET_ASIDE_WITH_FILES, put_loser, &restoring, error) &&
         merge_finish(job.merge, NULL, &restored, error) &&
         (file_stamp_of(shelved.path) == stamp ||
          REFUSE(error, "%s: the file changed meanwhile; nothing was done, so try again",
                 shelved.path)) &&
         file_save(shelved.path, restored, DURABLE, error) && aside_forget(home, id, error);
    file_merge_free(&job);
    asides_free(&restoring.asides);
    arena_free(&strings);
    return ok;
}
