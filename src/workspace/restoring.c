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
    Buffer today;
    Digest on_disk;       /* of `today`; unset if the file is gone */
    Buffer without, with; /* the file without the change and with it */
    FileRules rules;

    ShelvedMerge recorded;
    Remade remade;
    Offsets restored; /* of that merge, once this is done */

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

static bool remake_merge(Restoring *restoring, Error *error)
{
    const Shelved *shelved = restoring->shelved;
    MergeRequest request = {.authors = {"you"}};
    if (!shelf_read_merge(restoring->workspace, shelved->merge, &restoring->recorded, error))
        return false;
    for (Version version = 0; version < VERSION_COUNT; version++)
        request.files[version] = buffer_slice(&restoring->recorded.files[version]);
    file_rules_apply(&restoring->rules, &request);
    bool ok =
        remade_open(&restoring->remade, request, buffer_slice(&restoring->recorded.recipe), error);
    Merge *merge = restoring->remade.merge;
    EACH (number, &restoring->recorded.restored)
        ok = ok && (*number == shelved->number ||
                    allocated(ARRAY_PUSH(&restoring->restored, *number), error));
    if (!ok || !merge)
        return ok;
    return (shelved->reverses ||
            merge_add_restored(merge, shelved->number, &restoring->restored, error)) &&
           merge_write_restored(merge, &restoring->recorded.restored, &restoring->without, error) &&
           merge_write_restored(merge, &restoring->restored, &restoring->with, error);
}

/* An edit that was made on a version has a lineage from there, and so has today's file. */
static bool find_lineages(Restoring *restoring, Error *error)
{
    Workspace *workspace = restoring->workspace;
    const Shelved *shelved = restoring->shelved;
    const Tracked *tracked = restoring->tracked;
    bool is_connected = false;
    if (!shelved->origin)
        return true;
    if (!shelf_read_lineage(workspace, shelved->id, &restoring->lineages[SIDE_REMOTE], error) ||
        (tracked->file == shelved->file && !workspace_try_connect(workspace, &is_connected, error)))
        return false;
    if (!is_connected)
        return true;
    Working working;
    Source older = {0};
    const bool ok =
        working_load_with(workspace, tracked, buffer_slice(&restoring->today), &working, error) &&
        working_check(&working, error) &&
        commit_load_source(&older, buffer_slice(&restoring->without), tracked->path,
                           tracked->traits, error) &&
        incoming_lineage_since(workspace, tracked, &working, shelved->origin, &older,
                               &restoring->lineages[SIDE_LOCAL], error);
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
    if (!merge || (merge_needs_person(merge) && !decide(context, &merge, 1, error)) ||
        !merge_finish(merge, NULL, &restoring->result, error))
        return false;
    const bool has_lost =
        merge_conflict_count(merge) && slice_equal(restoring->result, request.files[VERSION_LOCAL]);
    return !has_lost ||
           REFUSE(error, "%s: the later edits win, so nothing was restored and %zu stays set aside",
                  path, restoring->shelved->id);
}

/* Sets aside the uncommitted work that gives way to the restored change. */
static bool shelve_displaced(Restoring *restoring, Error *error)
{
    const Slice without = buffer_slice(&restoring->without), with = buffer_slice(&restoring->with);
    Merge *merge = restoring->remade.merge;
    Shelved displaced = shelf_entry_for(restoring->tracked, CAUSE_RESTORE);
    Report report = {0};
    bool loses = false;
    bool ok = !merge || merge_report_displaced(merge, &restoring->recorded.restored,
                                               &restoring->restored, &report, error);
    if (report.text.size) {
        displaced.node = buffer_string(&report.path);
        displaced.description = report.text.data;
    }
    /* It can be taken back within that merge only if this one set-aside is all that differs. */
    if (merge && restoring->restored.count == restoring->recorded.restored.count + 1) {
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
           (!restoring->remade.merge || shelf_set_restored(workspace, restoring->shelved->merge,
                                                           &restoring->restored, error)) &&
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
        return tracking_stage_removal(workspace, tracked, CAUSE_RESTORE, error);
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
    shelf_merge_free(&restoring->recorded);
    buffer_free(&restoring->today);
    buffer_free(&restoring->without);
    buffer_free(&restoring->with);
    EACH_SIDE (side)
        lineage_free(&restoring->lineages[side]);
    ARRAY_FREE(&restoring->restored);
}

static bool stage(Restoring *restoring, bool is_edit, Error *error)
{
    Workspace *workspace = restoring->workspace;
    if (!staging_begin(workspace, error))
        return false;
    const bool ok = (is_edit ? stage_edit(restoring, error) : stage_whole_file(restoring, error)) &&
                    shelf_forget(workspace, restoring->shelved->id, error);
    return staging_end(workspace, ok, error);
}

bool workspace_restore(Workspace *workspace, const Shelved *shelved, const MergeOptions *options,
                       Decider decide, void *context, Error *error)
{
    Tracked *tracked = find_file(workspace, shelved);
    Restoring restoring = {.workspace = workspace, .shelved = shelved, .tracked = tracked};
    const bool is_there = tracked && tracked->path;
    /* Of a removed file that is back, only the changes are wanted. */
    const bool is_edit =
        shelved->kind == SHELVED_EDIT ||
        (shelved->kind == SHELVED_FILE && is_there && digest_is_set(shelved->result));
    const bool ok = shelf_read(workspace, shelved, &restoring.without, &restoring.with, error) &&
                    (!is_there || disk_read(workspace, tracked->path, &restoring.today,
                                            &restoring.on_disk, error)) &&
                    check_restorable(&restoring, is_edit, error) &&
                    (!is_edit || merge_onto_today(&restoring, options, decide, context, error)) &&
                    stage(&restoring, is_edit, error);
    restoring_free(&restoring);
    return ok;
}
