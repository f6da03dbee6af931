#include "src/workspace/shelf.h"

#include "merge/changes/summary.h"
#include "merge/three_way/recipe.h"
#include "merge/three_way/set_aside.h"
#include "src/workspace/audience.h"
#include "src/workspace/disk.h"

#include <assert.h>

bool shelf_was_cancelled_by_merge(const Shelved *shelved)
{
    return slice_among(slice_of(shelved->cause), CAUSE_LOCK " policy choice dependence");
}

bool shelf_put(Workspace *workspace, Shelved *shelved, Slice alternative, Error *error)
{
    assert(workspace->database.is_writing);
    Database *database = &workspace->database;
    Buffer cell = {0}, lineage = {0}, lineage_cell = {0};
    const size_t loss = 2 * shelved->number + shelved->reverses; /* one column holds both */
    if (shelved->lineage)
        lineage_write(shelved->lineage, &lineage);
    const bool ok =
        contents_pack(database, alternative, &cell, error) && buffer_ok(&lineage, error) &&
        contents_pack(database, buffer_slice(&lineage), &lineage_cell, error) &&
        database_run(
            database,
            "INSERT INTO set_aside VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            VALUES(number_value(shelved->kind), number_value(shelved->file),
                   text_value(shelved->path), text_value(shelved->node),
                   text_value(shelved->description), text_value(shelved->cause),
                   text_value(shelved->credit.author), number_value(shelved->credit.version),
                   digest_value(&shelved->result), bytes_value(buffer_slice(&cell)),
                   number_value(shelved->merge), number_value(loss), number_value(shelved->mode),
                   number_value(shelved->origin), bytes_value(buffer_slice(&lineage_cell))),
            error) &&
        shelf_last_id(workspace, &shelved->id, error);
    buffer_free(&cell);
    buffer_free(&lineage);
    buffer_free(&lineage_cell);
    return ok;
}

typedef struct {
    Buffer node, text;
    size_t count;
} Description;

static bool describe_change(void *context, const Summary *summary, const char *node,
                            Position position, Error *error)
{
    Description *description = context;
    (void)position;
    if (summary->is_layout || description->count++ >= MOST_CHANGES_NAMED)
        return true;
    if (description->count == 1)
        buffer_add_string(&description->node, node);
    else
        buffer_add_string(&description->text, "; ");
    summary_describe(summary, &description->text);
    return buffer_ok(&description->node, error);
}

static bool describe_edit(const Shelved *shelved, Slice without, Slice with,
                          Description *description, Error *error)
{
    const char *path = shelved->path;
    Source older = {0}, newer = {0};
    Diff diff = {0};
    bool ok =
        source_load_part(&older, without, path, error) && source_load(&newer, with, path, error);
    const Format format = diff_common_format(older.format, newer.format);
    ok = ok && diff_init(&diff, older.text, newer.text, format, shelved->lineage, NULL, error) &&
         audience_tell_diff(&diff, &older, &newer, NULL, (Audience){description, describe_change},
                            error);
    if (description->count > MOST_CHANGES_NAMED)
        buffer_printf(&description->text, "; and %zu more",
                      description->count - MOST_CHANGES_NAMED);
    if (!description->count)
        buffer_add_string(&description->text, "change the layout");
    diff_free(&diff);
    source_free(&older);
    source_free(&newer);
    return ok && buffer_ok(&description->text, error);
}

/* `shelved.result` is the digest of `without`. */
static bool put_edit(Workspace *workspace, Shelved shelved, Slice without, Slice with, Error *error)
{
    Description description = {0};
    Delta delta = {0};
    Buffer stored = {0};
    bool ok = shelved.description || describe_edit(&shelved, without, with, &description, error);
    if (!shelved.description) {
        shelved.node = description.node.size ? description.node.data : "/";
        shelved.description = buffer_string(&description.text);
    }
    shelved.kind = SHELVED_EDIT;
    ok = ok && contents_put(&workspace->database, without, shelved.result, PACK_FAST, error) &&
         delta_of_bytes(without, with, &delta, error) && delta_encode(&delta, &stored, error) &&
         shelf_put(workspace, &shelved, buffer_slice(&stored), error);
    ARRAY_FREE(&delta);
    buffer_free(&stored);
    buffer_free(&description.node);
    buffer_free(&description.text);
    return ok;
}

bool shelf_put_edit(Workspace *workspace, Shelved shelved, Slice without, Slice with, Error *error)
{
    shelved.result = digest_of(without);
    return put_edit(workspace, shelved, without, with, error);
}

static bool record_merge(Database *database, Merge *merge, size_t id, Error *error)
{
    Digest digests[VERSION_COUNT];
    Buffer recipe = {0}, cell = {0};
    bool ok = recipe_write(merge, &recipe, error) &&
              contents_pack(database, buffer_slice(&recipe), &cell, error);
    for (Version version = 0; version < VERSION_COUNT; version++) {
        digests[version] = digest_of(merge_file(merge, version));
        ok = ok &&
             contents_put(database, merge_file(merge, version), digests[version], PACK_FAST, error);
    }
    ok = ok && database_run(database, "INSERT INTO merges VALUES (?, ?, ?, ?, ?, x'')",
                            VALUES(number_value(id), digest_value(&digests[VERSION_LOCAL]),
                                   digest_value(&digests[VERSION_REMOTE]),
                                   digest_value(&digests[VERSION_BASE]),
                                   bytes_value(buffer_slice(&cell))),
                            error);
    buffer_free(&recipe);
    buffer_free(&cell);
    return ok;
}

typedef struct {
    Workspace *workspace;
    Shelved shelved;
} Shelving;

/* The first one picks the merge's id. A merge that cancels nothing is not recorded. */
static bool put_set_aside(void *context, const SetAside *set_aside, Error *error)
{
    Shelving *shelving = context;
    Shelved *shelved = &shelving->shelved;
    if (!shelved->merge) {
        uint64_t last = 0;
        if (!database_number(&shelving->workspace->database, "SELECT max(id) FROM merges", NULL,
                             &last, error))
            return false;
        shelved->merge = (size_t)last + 1;
        shelved->result = digest_of(set_aside->without);
    }
    shelved->number = set_aside->number;
    shelved->node = buffer_string(&set_aside->report.path);
    shelved->description = buffer_string(&set_aside->report.text);
    shelved->cause = set_aside->cause;
    shelved->credit = set_aside->report.credit;
    return put_edit(shelving->workspace, *shelved, set_aside->without, set_aside->file, error);
}

bool shelf_put_merge(Workspace *workspace, Shelved shelved, Merge *merge, Error *error)
{
    Shelving shelving = {workspace, shelved};
    return merge_each_set_aside(merge, SET_ASIDE_WITH_FILES, put_set_aside, &shelving, error) &&
           (!shelving.shelved.merge ||
            record_merge(&workspace->database, merge, shelving.shelved.merge, error));
}

Shelved shelf_entry_for(const Tracked *tracked, const char *cause)
{
    return (Shelved){.file = tracked->base_path ? tracked->file : 0,
                     .path = tracked->path,
                     .node = "/",
                     .cause = cause,
                     .credit = {"you", 0}};
}

bool shelf_put_file(Workspace *workspace, const Tracked *tracked, Slice content, const char *cause,
                    Error *error)
{
    Shelved shelved = shelf_entry_for(tracked, cause);
    shelved.kind = SHELVED_FILE;
    shelved.description = "keep the file, with changes";
    shelved.result = tracked->reference;
    shelved.mode = disk_mode(workspace, tracked->path);
    return digest_equal(digest_of(content), tracked->reference) ||
           shelf_put(workspace, &shelved, content, error);
}

/* If `later` has all that `earlier` changed, merging the two gives `later`. */
bool shelf_would_lose(Workspace *workspace, const Tracked *tracked, Slice earlier, Slice later,
                      bool *loses, Error *error)
{
    Buffer reference = {0};
    Slice merged = {0};
    *loses = !slice_equal(earlier, later) && !digest_equal(digest_of(earlier), tracked->reference);
    if (!*loses || !tracked->base_path)
        return true;
    FileRules rules;
    bool ok = workspace_rules(workspace, tracked->path, later, NULL, &rules, error) &&
              contents_get(&workspace->database, tracked->reference, &reference, error);
    const MergeRequest request = {.name = tracked->path,
                                  .vocabulary = &rules.settings.vocabulary,
                                  .book = SOURCE_ANY_BOOK,
                                  .is_mechanical = true,
                                  .files = {earlier, later, buffer_slice(&reference)}};
    Merge *merge = ok ? merge_open(&request, error) : NULL;
    ok = merge && (merge_open_count(merge) || merge_finish(merge, NULL, &merged, error));
    *loses = !ok || merge_open_count(merge) || !slice_equal(merged, later);
    merge_free(merge);
    file_rules_free(&rules);
    buffer_free(&reference);
    return ok;
}

bool shelf_last_id(Workspace *workspace, size_t *id, Error *error)
{
    uint64_t last = 0;
    const bool ok =
        database_number(&workspace->database, "SELECT max(id) FROM set_aside", NULL, &last, error);
    *id = (size_t)last;
    return ok;
}

static bool read_shelved(Workspace *workspace, Query *query, Shelf *shelf, Error *error)
{
    enum { FIRST_TEXT = 9 };
    const uint64_t loss = query_number(query, 6);
    Shelved shelved = {.id = (size_t)query_number(query, 0),
                       .kind = (ShelvedKind)query_number(query, 1),
                       .file = (size_t)query_number(query, 2),
                       .credit.version = (size_t)query_number(query, 3),
                       .result = digest_from(query_bytes(query, 4)),
                       .merge = (size_t)query_number(query, 5),
                       .number = (size_t)(loss / 2),
                       .reverses = loss % 2,
                       .mode = (unsigned)query_number(query, 7),
                       .origin = (size_t)query_number(query, 8)};
    const char **texts[] = {&shelved.path, &shelved.node, &shelved.description, &shelved.cause,
                            &shelved.credit.author};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const char *text = query_text(query, FIRST_TEXT + (int)i);
        *texts[i] = text ? text : "";
        if (!workspace_keep(workspace, texts[i], error))
            return false;
    }
    return allocated(ARRAY_PUSH(shelf, shelved), error);
}

bool shelf_list(Workspace *workspace, size_t after, Shelf *shelf, Error *error)
{
    Query query = query_start(
        &workspace->database,
        "SELECT id, kind, file, version, result, merge, loss, mode, origin,"
        " path, node, description, cause, author FROM set_aside WHERE id > ? ORDER BY id",
        VALUES(number_value(after)));
    bool ok = true;
    while (ok && query_next(&query))
        ok = read_shelved(workspace, &query, shelf, error);
    return query_end(&query, ok, error);
}

static bool read_alternative(Workspace *workspace, size_t id, Buffer *alternative, Error *error)
{
    Query query =
        query_start(&workspace->database, "SELECT alternative FROM set_aside WHERE id = ?",
                    VALUES(number_value(id)));
    const bool ok =
        !query_next(&query) ||
        contents_unpack(&workspace->database, query_bytes(&query, 0), alternative, error);
    return query_end(&query, ok, error);
}

bool shelf_read_lineage(Workspace *workspace, size_t id, Lineage *lineage, Error *error)
{
    Query query = query_start(&workspace->database,
                              "SELECT lineage FROM set_aside WHERE id = ? AND lineage IS NOT NULL",
                              VALUES(number_value(id)));
    Buffer stored = {0};
    bool ok = !query_next(&query) ||
              contents_unpack(&workspace->database, query_bytes(&query, 0), &stored, error);
    ok = query_end(&query, ok, error) && lineage_read(buffer_slice(&stored), lineage, error);
    buffer_free(&stored);
    return ok;
}

bool shelf_find(Workspace *workspace, size_t id, Shelved *shelved, Error *error)
{
    Shelf shelf = {0};
    const bool ok =
        shelf_list(workspace, id - (id > 0), &shelf, error) &&
        ((shelf.count && shelf.items[0].id == id) ||
         FAIL(error, "nothing is set aside under the number %zu; pleach restore lists what is",
              id));
    if (ok)
        *shelved = shelf.items[0];
    ARRAY_FREE(&shelf);
    return ok;
}

bool shelf_read(Workspace *workspace, const Shelved *shelved, Buffer *without, Buffer *with,
                Error *error)
{
    Buffer stored = {0};
    Delta delta = {0};
    const bool is_edit = shelved->kind == SHELVED_EDIT;
    buffer_clear(without);
    buffer_clear(with);
    const bool ok = (!digest_is_set(shelved->result) ||
                     contents_get(&workspace->database, shelved->result, without, error)) &&
                    read_alternative(workspace, shelved->id, is_edit ? &stored : with, error) &&
                    (!is_edit || (delta_decode(buffer_slice(&stored), &delta, error) &&
                                  delta_apply(&delta, buffer_slice(without), with, error)));
    ARRAY_FREE(&delta);
    buffer_free(&stored);
    return ok;
}

bool shelf_read_merge(Workspace *workspace, size_t id, ShelvedMerge *merge, Error *error)
{
    enum { RECIPE = VERSION_COUNT, RESTORED }; /* the columns after those of the versions */
    Database *database = &workspace->database;
    Query query = query_start(
        database, "SELECT local, remote, base, recipe, restored FROM merges WHERE id = ?",
        VALUES(number_value(id)));
    bool ok = query_next(&query) || FAIL_DAMAGED(database, "a merge is missing", error);
    for (Version version = 0; ok && version < VERSION_COUNT; version++)
        ok = contents_get(database, digest_from(query_bytes(&query, (int)version)),
                          &merge->files[version], error);
    ok = ok && contents_unpack(database, query_bytes(&query, RECIPE), &merge->recipe, error);
    WireReader reader = {.rest = ok ? query_bytes(&query, RESTORED) : slice_of("")};
    while (ok && reader.rest.size && !reader.is_malformed)
        ok = allocated(ARRAY_PUSH(&merge->restored, wire_size(&reader, SIZE_MAX)), error);
    return query_end(&query, ok, error);
}

bool shelf_set_restored(Workspace *workspace, size_t id, const Offsets *restored, Error *error)
{
    Buffer numbers = {0};
    EACH (number, restored)
        wire_put_number(&numbers, *number);
    const bool ok =
        buffer_ok(&numbers, error) &&
        database_run(&workspace->database, "UPDATE merges SET restored = ? WHERE id = ?",
                     VALUES(bytes_value(buffer_slice(&numbers)), number_value(id)), error);
    buffer_free(&numbers);
    return ok;
}

void shelf_merge_free(ShelvedMerge *merge)
{
    for (Version version = 0; version < VERSION_COUNT; version++)
        buffer_free(&merge->files[version]);
    buffer_free(&merge->recipe);
    ARRAY_FREE(&merge->restored);
}

bool shelf_forget(Workspace *workspace, size_t id, Error *error)
{
    return database_run(&workspace->database, "DELETE FROM set_aside WHERE id = ?",
                        VALUES(number_value(id)), error);
}
