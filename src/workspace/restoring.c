/* An edit comes back in two steps. The merge that cancelled it is made again, which gives the file
 * with all that was restored from it so far, and with this one too. The difference of these two is
 * then merged into today's file. With no merge to make again, the two are those stored. */
#include "src/workspace/restoring.h"

#include "merge/three_way/choose.h"
#include "merge/three_way/recipe.h"
#include "merge/three_way/set_aside.h"
#include "src/workspace/connect.h"
#include "src/workspace/incoming.h"
#include "src/workspace/staging.h"
#include "src/workspace/tracking.h"

typedef struct {
    Workspace *workspace;
    const Shelved *shelved;
    Tracked *tracked;
    Buffer today, without, with;
    Digest on_disk;
    FileRules rules;

    Buffer files[VERSION_COUNT], recipe;
    Remade remade;
    Offsets earlier, later; /* what is restored of that merge */

    Merge *onto_today;            /* NULL if today's file is `without` */
    Lineage lineages[SIDE_COUNT]; /* from `without` to today's file and to `with`, if known */
    Slice result;
} Restoring;

/* The file under today's name, or removed but not yet committed so. */
static Tracked *find_file(const Workspace *workspace, const Shelved *shelved)
{
    EACH (tracked, &workspace->files)
        if (tracked->base_path && tracked->file == shelved->file)
            return tracked;
    return workspace_tracked(workspace, shelved->path);
}

static bool read_merge(Restoring *restoring, Error *error)
{
    Database *database = &restoring->workspace->database;
    Query query = query_start(
        database, "SELECT local, remote, base, recipe, restored FROM merges WHERE id = ?",
        VALUES(number_value(restoring->shelved->merge)));
    bool ok = query_next(&query) || FAIL_DAMAGED(database, "a merge is missing", error);
    for (Version version = 0; ok && version < VERSION_COUNT; version++)
        ok = contents_get(database, digest_from(query_bytes(&query, (int)version)),
                          &restoring->files[version], error);
    ok = ok && contents_unpack(database, query_bytes(&query, 3), &restoring->recipe, error);
    for (WireReader reader = {.rest = ok ? query_bytes(&query, 4) : slice_of("")};
         ok && reader.rest.size && !reader.failed;)
        ok = allocated(ARRAY_PUSH(&restoring->earlier, wire_size(&reader, SIZE_MAX)), error);
    return query_end(&query, ok, error);
}

static bool remake_merge(Restoring *restoring, Error *error)
{
    const Shelved *shelved = restoring->shelved;
    MergeRequest request = {.authors = {"you"}};
    if (!read_merge(restoring, error))
        return false;
    for (Version version = 0; version < VERSION_COUNT; version++)
        request.files[version] = buffer_slice(&restoring->files[version]);
    file_rules_apply(&restoring->rules, &request);
    bool ok = remade_open(&restoring->remade, request, buffer_slice(&restoring->recipe), error);
    Merge *merge = restoring->remade.merge;
    EACH (number, &restoring->earlier)
        ok = ok && (*number == shelved->number ||
                    allocated(ARRAY_PUSH(&restoring->later, *number), error));
    if (!ok || !merge)
        return ok;
    return (shelved->reverses ||
            merge_add_restored(merge, shelved->number, &restoring->later, error)) &&
           merge_write_restored(merge, &restoring->earlier, &restoring->without, error) &&
           merge_write_restored(merge, &restoring->later, &restoring->with, error);
}

/* An edit that was made on a version has a lineage from there, and so has today's file. */
static bool find_lineages(Restoring *restoring, Error *error)
{
    Workspace *workspace = restoring->workspace;
    const Shelved *shelved = restoring->shelved;
    const Tracked *tracked = restoring->tracked;
    Working working = {0};
    Source older = {0};
    Error unreachable;
    const bool ok =
        !shelved->origin ||
        (shelf_read_lineage(workspace, shelved->id, &restoring->lineages[SIDE_REMOTE], error) &&
         (tracked->file != shelved->file || !workspace_connect(workspace, &unreachable) ||
          (working_load(workspace, tracked, NULL, NULL, &working, error) &&
           working_check(&working, error) &&
           commit_load_source(&older, buffer_slice(&restoring->without), tracked->path,
                              tracked->traits, error) &&
           incoming_lineage_since(workspace, tracked, &working, shelved->origin, &older,
                                  &restoring->lineages[SIDE_LOCAL], error))));
    source_free(&older);
    working_free(&working);
    return ok;
}

static bool record_result(Restoring *restoring, Error *error)
{
    Lineage merged[SIDE_COUNT] = {{0}, {0}};
    Buffer result = {0};
    const bool ok =
        buffer_assign(&result, restoring->result, error) &&
        (!restoring->onto_today ||
         merge_lineages(restoring->onto_today, buffer_slice(&result), merged, error)) &&
        working_record_rewrite(
            restoring->workspace, restoring->tracked, buffer_slice(&restoring->today),
            buffer_slice(&result),
            restoring->onto_today ? &merged[SIDE_LOCAL] : &restoring->lineages[SIDE_REMOTE], error);
    EACH_SIDE (side)
        lineage_free(&merged[side]);
    buffer_free(&result);
    return ok;
}

static bool merge_onto_today(Restoring *restoring, const MergeOptions *options, Decider decide,
                             void *context, Error *error)
{
    const char *path = restoring->tracked->path;
    if (!workspace_rules(restoring->workspace, path, buffer_slice(&restoring->today), options,
                         &restoring->rules, error) ||
        (restoring->shelved->merge && !remake_merge(restoring, error)) ||
        !find_lineages(restoring, error))
        return false;
    MergeRequest request = {
        .name = path,
        .authors = {"today", restoring->shelved->credit.author},
        .files = {buffer_slice(&restoring->today), buffer_slice(&restoring->with),
                  buffer_slice(&restoring->without)},
        .lineages = {&restoring->lineages[SIDE_LOCAL], &restoring->lineages[SIDE_REMOTE]}};
    restoring->result = request.files[VERSION_REMOTE];
    if (slice_equal(request.files[VERSION_LOCAL], request.files[VERSION_BASE]))
        return true;
    file_rules_apply(&restoring->rules, &request);
    /* The team's marks and policy would only set the change aside again. */
    request.options = options;
    Merge *merge = restoring->onto_today = merge_open(&request, error);
    return merge && (!merge_needs_person(merge) || decide(context, &merge, 1, error)) &&
           merge_finish(merge, NULL, &restoring->result, error) &&
           (!merge_conflict_count(merge) ||
            !slice_equal(restoring->result, request.files[VERSION_LOCAL]) ||
            REFUSE(error,
                   "%s: the later edits win, so nothing was restored and %zu stays set aside", path,
                   restoring->shelved->id));
}

static bool note_restored(Restoring *restoring, Error *error)
{
    Buffer numbers = {0};
    EACH (number, &restoring->later)
        wire_put_number(&numbers, *number);
    const bool ok =
        buffer_ok(&numbers, error) &&
        database_run(
            &restoring->workspace->database, "UPDATE merges SET restored = ? WHERE id = ?",
            VALUES(bytes_value(buffer_slice(&numbers)), number_value(restoring->shelved->merge)),
            error);
    buffer_free(&numbers);
    return ok;
}

static bool shelve_displaced(Restoring *restoring, Error *error)
{
    const Slice without = buffer_slice(&restoring->without), with = buffer_slice(&restoring->with);
    Merge *merge = restoring->remade.merge;
    Shelved displaced = shelf_entry_for(restoring->tracked, "restore");
    Report report = {0};
    bool loses = false;
    bool ok = !merge ||
              merge_report_displaced(merge, &restoring->earlier, &restoring->later, &report, error);
    if (report.text.size) {
        displaced.node = buffer_string(&report.path);
        displaced.description = report.text.data;
    }
    /* It can be taken back within that merge only if this one set-aside is all that differs. */
    if (merge && restoring->later.count == restoring->earlier.count + 1) {
        displaced.merge = restoring->shelved->merge;
        displaced.number = restoring->shelved->number;
        displaced.reverses = true;
    }
    ok = ok &&
         shelf_would_lose(restoring->workspace, restoring->tracked, without, with, &loses, error) &&
         (!loses || shelf_put_edit(restoring->workspace, displaced, with, without, error));
    report_free(&report);
    return ok;
}

static bool stage_edit(Restoring *restoring, Error *error)
{
    Workspace *workspace = restoring->workspace;
    const Tracked *tracked = restoring->tracked;
    return staging_write(workspace, tracked->path, restoring->on_disk, restoring->result,
                         tracked->path, error) &&
           record_result(restoring, error) &&
           (!restoring->remade.merge || note_restored(restoring, error)) &&
           shelve_displaced(restoring, error) &&
           (!restoring->onto_today || shelf_put_merge(workspace, shelf_entry_for(tracked, NULL),
                                                      restoring->onto_today, error));
}

static bool stage_whole_file(Restoring *restoring, Error *error)
{
    Workspace *workspace = restoring->workspace;
    const Shelved *shelved = restoring->shelved;
    Tracked *tracked = restoring->tracked;
    if (shelved->kind == SHELVED_REMOVAL)
        return tracking_stage_removal(workspace, tracked, "restore", error);
    if (shelved->kind == SHELVED_RENAME)
        return tracking_stage_move(workspace, tracked, buffer_string(&restoring->with), error);
    Tracked revived = tracked ? *tracked : (Tracked){0};
    revived.path = shelved->path;
    return staging_revive(workspace, shelved->path, buffer_slice(&restoring->with), shelved->mode,
                          error) &&
           workspace_save(workspace, &revived, error);
}

static bool check_restorable(const Restoring *restoring, bool is_edit, Error *error)
{
    const Shelved *shelved = restoring->shelved;
    const bool is_there = restoring->tracked && restoring->tracked->path;
    if (is_edit || shelved->kind != SHELVED_FILE)
        return digest_is_set(restoring->on_disk) ||
               REFUSE(error, "%s: the file is gone; bring it back first", shelved->path);
    return (!is_there && !workspace_tracked(restoring->workspace, shelved->path)) ||
           REFUSE(error, "%s: a file of that name is there again; move it with pleach mv first",
                  shelved->path);
}

static void restoring_free(Restoring *restoring)
{
    merge_free(restoring->onto_today);
    remade_free(&restoring->remade);
    file_rules_free(&restoring->rules);
    for (Version version = 0; version < VERSION_COUNT; version++)
        buffer_free(&restoring->files[version]);
    buffer_free(&restoring->recipe);
    buffer_free(&restoring->today);
    buffer_free(&restoring->without);
    buffer_free(&restoring->with);
    EACH_SIDE (side)
        lineage_free(&restoring->lineages[side]);
    ARRAY_FREE(&restoring->earlier);
    ARRAY_FREE(&restoring->later);
}

bool workspace_restore(Workspace *workspace, const Shelved *shelved, const MergeOptions *options,
                       Decider decide, void *context, Error *error)
{
    Tracked *tracked = find_file(workspace, shelved);
    Restoring restoring = {.workspace = workspace, .shelved = shelved, .tracked = tracked};
    const bool is_there = tracked && tracked->path;
    const bool is_edit =
        shelved->kind == SHELVED_EDIT ||
        (shelved->kind == SHELVED_FILE && is_there && digest_is_set(shelved->result));
    const bool ok = shelf_read(workspace, shelved, &restoring.without, &restoring.with, error) &&
                    (!is_there || staging_digest_on_disk(workspace, tracked->path, &restoring.today,
                                                         &restoring.on_disk, error)) &&
                    check_restorable(&restoring, is_edit, error) &&
                    (!is_edit || merge_onto_today(&restoring, options, decide, context, error)) &&
                    staging_begin(workspace, error) &&
                    staging_end(workspace,
                                (is_edit ? stage_edit : stage_whole_file)(&restoring, error) &&
                                    shelf_forget(workspace, shelved->id, error),
                                error);
    restoring_free(&restoring);
    return ok;
}
