/* The whole update is one staged step (see staging.c). For each file it finds the result, sets
 * aside what lost, saves the new reference with the lineage and the pins that lead on from it, and
 * stages the content.
 *
 * What is to be removed is known only at the end, since a path that one file leaves may be taken by
 * another. So changes are gathered by path, and the paths that nothing was written to go last. */
#include "src/workspace/update_apply.h"

#include "merge/diff/tracing.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/set_aside.h"
#include "src/workspace/incoming.h"
#include "src/workspace/staging.h"
#include "src/workspace/undo_log.h"
#include "src/workspace/update_links.h"
#include "src/workspace/update_paths.h"

/* What one path holds before and after. For `undo`, an editor's unsaved text counts as before. */
typedef struct {
    const char *path;
    Digest on_disk, before, after;
    Digest unrevised; /* `after` without what a person typed in the split view, if they did */
    Buffer lineage;   /* as UndoPath has it */
} PathChange;

typedef struct {
    Update *update;
    ARRAY(PathChange) paths;
    Table by_path;
    /* Of the file in hand. */
    FileUpdate *file;
    Buffer result;
    Digest digest;
    Lineage lineages[SIDE_COUNT]; /* from each side to the result, if they were merged */
} Applying;

/* Adds one if the path has none; NULL if memory runs out. */
static PathChange *path_change(Applying *applying, const char *path)
{
    size_t *index = table_at(&applying->by_path, slice_hash(slice_of(path)));
    if (index && !*index && ARRAY_PUSH(&applying->paths, (PathChange){.path = path}))
        *index = applying->paths.count;
    return index && *index ? &applying->paths.items[*index - 1] : NULL;
}

static bool note_old_path(Applying *applying, const FileUpdate *file, Error *error)
{
    if (!file->tracked.path || (file->state == STATE_MISSING && !file->edited))
        return true;
    PathChange *change = path_change(applying, file->tracked.path);
    if (!change)
        return out_of_memory(error);
    change->before = file->is_loaded ? digest_of(file->working.now.raw) : file->tracked.reference;
    change->on_disk = file->edited ? digest_of(file->edited->loaded) : change->before;
    return !file->is_loaded ||
           contents_put(&applying->update->workspace->database, file->working.now.raw,
                        change->before, PACK_FAST, error);
}

static Shelved entry_for(const FileUpdate *file)
{
    return (Shelved){.file = file->remote ? file->remote->file : 0,
                     .path = file->path ? file->path : file->name};
}

/* Shelves the answer that a question did not get. */
static bool shelve_answer(Applying *applying, Question question, Error *error)
{
    const FileUpdate *file = applying->file;
    const bool local_won = file_update_answer(file, question) == SIDE_LOCAL;
    Shelved shelved = entry_for(file);
    shelved.node = "/";
    shelved.cause =
        file->questions[question] ? merge_cause(file->questions[question], 0) : CAUSE_LOCK;
    shelved.credit = local_won ? incoming_last_credit(&file->steps)
                               : (Credit){applying->update->request.author, 0};
    Slice alternative = slice_of("");
    if (question == QUESTION_NAME && file->remote) {
        shelved.kind = SHELVED_RENAME;
        shelved.description = "rename the file";
        alternative = slice_of(local_won ? file->remote->path : file->tracked.path);
    } else if (file->path) {
        shelved.kind = SHELVED_REMOVAL;
        shelved.description = "remove the file";
    } else {
        shelved.kind = SHELVED_FILE;
        shelved.mode = disk_mode(applying->update->workspace, shelved.path);
        shelved.description = "keep the file, with changes";
        alternative = file->remote ? buffer_slice(&file->incoming) : file->working.now.raw;
    }
    return shelf_put(applying->update->workspace, &shelved, alternative, error);
}

static bool shelve_losses(Applying *applying, Error *error)
{
    FileUpdate *file = applying->file;
    const bool outlives_removal = !file->remote && file->is_locked && file->tracked.base_path;
    return (!(file->questions[QUESTION_PRESENCE] || outlives_removal) ||
            shelve_answer(applying, QUESTION_PRESENCE, error)) &&
           (!file->questions[QUESTION_NAME] || shelve_answer(applying, QUESTION_NAME, error)) &&
           (!file->content ||
            shelf_put_merge(applying->update->workspace, entry_for(file), file->content, error));
}

/* A node that a version deleted and this update keeps is itself again for later updaters. */
static bool note_revived(Applying *applying, Error *error)
{
    FileUpdate *file = applying->file;
    Working *working = &file->working;
    Lineage own = {0};
    if (!file->lineage.removed.count || !(merge_conflict_count(file->content) || file->is_locked))
        return true;
    bool ok = true;
    if (working->lineage.is_known)
        ok = allocated(lineage_copy(&own, &working->lineage), error);
    else
        ok = working_check(working, error) &&
             diff_infer(working->base.text, working->now.text,
                        diff_common_format(working->base.format, working->now.format),
                        &working->rules.settings.vocabulary, &own, error);
    ok = ok && allocated(lineage_extend(&own, &applying->lineages[SIDE_LOCAL]) &&
                             lineage_add_revived(&applying->lineages[SIDE_REMOTE], &file->lineage,
                                                 &own.kept),
                         error);
    lineage_free(&own);
    return ok;
}

static bool find_result(Applying *applying, Error *error)
{
    FileUpdate *file = applying->file;
    Workspace *workspace = applying->update->workspace;
    Slice result;
    EACH_SIDE (side)
        lineage_free(&applying->lineages[side]);
    if (!file_update_result(applying->update, file, &result, error))
        return false;
    if (file->remote && !file->is_loaded) {
        buffer_move(&applying->result, &file->incoming);
        applying->digest = file->remote->digest;
        return contents_put(&workspace->database, result, applying->digest, PACK_FAST, error);
    }
    if (!buffer_assign(&applying->result, result, error) ||
        (file->content && !(merge_lineages(file->content, buffer_slice(&applying->result),
                                           applying->lineages, error) &&
                            note_revived(applying, error))))
        return false;
    applying->digest = digest_of(buffer_slice(&applying->result));
    return (!file->remote || contents_put(&workspace->database, buffer_slice(&file->incoming),
                                          file->remote->digest, PACK_FAST, error)) &&
           (!file->path || contents_put(&workspace->database, buffer_slice(&applying->result),
                                        applying->digest, PACK_FAST, error));
}

static bool save_state(Applying *applying, Error *error)
{
    FileUpdate *file = applying->file;
    Workspace *workspace = applying->update->workspace;
    Tracked next = {.id = file->tracked.id, .path = file->path};
    if (file->remote)
        next = (Tracked){.id = next.id,
                         .file = file->remote->file,
                         .path = file->path,
                         .base_path = file->remote->path,
                         .reference = file->remote->digest,
                         .traits = file->remote->traits};
    if (!workspace_save(workspace, &next, error))
        return false;
    if (!file->is_loaded || !file->path)
        return record_forget(workspace, &next, error) &&
               working_forget_pins(workspace, &next, error);
    const bool keeps_reference = digest_equal(next.reference, file->tracked.reference);
    const Advance advance = {
        .reference = buffer_slice(&file->incoming),
        .content = buffer_slice(&applying->result),
        .is_checked = file->content && merge_format(file->content) == FORMAT_XML,
        .of_content = &applying->lineages[SIDE_LOCAL],
        .of_reference = &file->lineage,
        .lineage = keeps_reference ? &file->working.lineage : &applying->lineages[SIDE_REMOTE]};
    return working_advance(workspace, &next, &file->working, &advance, error);
}

static bool note_unrevised(Applying *applying, PathChange *change, Error *error)
{
    Merge *merge = applying->file->content;
    Buffer unrevised = {0};
    bool is_revised = false;
    for (size_t i = 0; merge && i < merge_conflict_count(merge); i++)
        is_revised |= merge_is_revised(merge, i);
    if (!is_revised)
        return true;
    bool ok = merge_write_restored(merge, &(Offsets){0}, &unrevised, error);
    change->unrevised = digest_of(buffer_slice(&unrevised));
    ok = ok && contents_put(&applying->update->workspace->database, buffer_slice(&unrevised),
                            change->unrevised, PACK_FAST, error);
    buffer_free(&unrevised);
    return ok;
}

/* A side that changed the kind has its way, but a link goes with its target. */
static FileKind resulting_kind(const Applying *applying, FileKind local)
{
    const FileUpdate *file = applying->file;
    if (!file->remote)
        return local;
    const FileKind remote = file->remote->traits.kind;
    if (file->content && (local == KIND_LINK) != (remote == KIND_LINK))
        return digest_equal(applying->digest, file->remote->digest) ? remote : local;
    return local != file->tracked.traits.kind ? local : remote;
}

static bool stage_result(Applying *applying, Error *error)
{
    const FileUpdate *file = applying->file;
    PathChange *change = path_change(applying, file->path);
    if (!change)
        return out_of_memory(error);
    if (digest_is_set(change->after))
        return REFUSE(
            error,
            "%s: two files would get this name; rename yours with pleach mv, then update again",
            file->path);
    change->after = applying->digest;
    if (file->tracked.path && strcmp(file->tracked.path, file->path) == 0)
        undo_log_write_lineages(applying->lineages, &change->lineage);
    if (!buffer_ok(&change->lineage, error) || !note_unrevised(applying, change, error))
        return false;
    Workspace *workspace = applying->update->workspace;
    const FileKind local = disk_kind(workspace, &file->tracked),
                   kind = resulting_kind(applying, local);
    return (digest_equal(change->on_disk, change->after) && kind == local) ||
           staging_write_as(workspace, file->path, change->on_disk, buffer_slice(&applying->result),
                            file->tracked.path, kind, error);
}

static bool record_unsaved(Workspace *workspace, const FileUpdate *file, Error *error)
{
    Working working;
    const bool ok = working_load(workspace, &file->tracked, file->edited, NULL, &working, error) &&
                    working_record(workspace, &file->tracked, &working, error);
    working_free(&working);
    return ok;
}

static bool finish_path(Workspace *workspace, const PathChange *change, Error *error)
{
    const UndoPath logged = {.path = change->path,
                             .before = change->before,
                             .after = change->after,
                             .unrevised = change->unrevised,
                             .mode = disk_mode(workspace, change->path),
                             .lineage = buffer_slice(&change->lineage)};
    return (digest_is_set(change->after) ||
            staging_remove(workspace, change->path, change->on_disk, error)) &&
           undo_log_add_path(workspace, &logged, error);
}

static bool apply_files(Applying *applying, Error *error)
{
    Update *update = applying->update;
    bool ok = true;
    /* Undo goes back to an editor's unsaved text, and needs its lineage. */
    EACH (file, &update->files)
        ok = ok && (!(*file)->edited || !(*file)->is_loaded ||
                    slice_equal((*file)->edited->loaded, (*file)->edited->edited) ||
                    record_unsaved(update->workspace, *file, error));
    ok = ok && undo_log_begin(update->workspace, error);
    EACH (file, &update->files)
        ok = ok && note_old_path(applying, *file, error);
    EACH (file, &update->files) {
        applying->file = *file;
        /* The merge is recorded with its pins, before saving the state moves them on. */
        ok = ok && find_result(applying, error) && shelve_losses(applying, error) &&
             save_state(applying, error) && (!(*file)->path || stage_result(applying, error));
    }
    EACH (change, &applying->paths)
        ok = ok && finish_path(update->workspace, change, error);
    return ok && undo_log_end(update->workspace, error);
}

bool update_stage(Update *update, Error *error)
{
    Workspace *workspace = update->workspace;
    Applying applying = {.update = update};
    size_t last_shelved = 0;
    if (!workspace_relock(workspace, error) || !update_decide_paths(update, error) ||
        !shelf_last_id(workspace, &last_shelved, error) ||
        !repository_token(&workspace->repository, update->to, &workspace->version_token, error) ||
        !staging_begin(workspace, error))
        return false;
    workspace->version = update->to;
    workspace->commit_token = 0;
    const bool ok = apply_files(&applying, error) &&
                    shelf_list(workspace, last_shelved, &update->shelved, error);
    EACH (change, &applying.paths)
        buffer_free(&change->lineage);
    EACH_SIDE (side)
        lineage_free(&applying.lineages[side]);
    ARRAY_FREE(&applying.paths);
    table_free(&applying.by_path);
    buffer_free(&applying.result);
    return staging_commit(workspace, ok, error);
}

bool update_apply(Update *update, Error *error)
{
    return update->to == update->from ||
           (update_find_broken_links(update, error) && update_stage(update, error) &&
            staging_finish(update->workspace, NULL, error) &&
            workspace_reload(update->workspace, error));
}
