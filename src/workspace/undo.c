/* A file that is as the update left it gets its earlier content back. One that was edited since is
 * merged: the base is what the update wrote, one side is today's file, and the other is the content
 * before the update, so that the update runs backwards and the edits stay. Nobody is asked; a
 * conflict refuses the whole undo. */
#include "src/workspace/undo.h"

#include "src/workspace/shelf.h"
#include "src/workspace/staging.h"
#include "src/workspace/undo_log.h"
#include "src/workspace/working.h"

/* Replaces `lineages` by those from what the update wrote to today's file, and back to `before`.
 * The first goes by way of the reference, so text typed before the update counts as typed since. */
static bool find_lineages(Workspace *workspace, const Tracked *tracked, Slice before, Slice updated,
                          Lineage lineages[SIDE_COUNT], Error *error)
{
    Lineage forwards[SIDE_COUNT] = {{0}, {0}};
    Working working = {0};
    bool ok = undo_log_lineages(workspace, tracked, before, updated, forwards, error) &&
              working_load(workspace, tracked, NULL, NULL, &working, error);
    if (ok && slice_equal(updated, working.base.raw))
        ok =
            allocated(lineage_set_unchanged(&forwards[SIDE_REMOTE], working.base.text.size), error);
    EACH_SIDE (side) {
        /* Each is the inverse of the update's lineage from the other side. */
        const Lineage *forward = &forwards[other_side(side)];
        lineages[side] = (Lineage){.is_known = forward->is_known};
        ok = ok && allocated(trace_append(&lineages[side].kept, &forward->kept), error);
        trace_invert(&lineages[side].kept);
    }
    ok = ok && allocated(lineage_extend(&lineages[SIDE_LOCAL], &working.lineage), error);
    EACH_SIDE (side)
        lineage_free(&forwards[side]);
    working_free(&working);
    return ok;
}

/* Sets `*is_clean`, and if so replaces `result` and, unless NULL, the lineages that lead to it. */
static bool merge_plainly(Workspace *workspace, MergeRequest request, Buffer *result,
                          Lineage *lineages, bool *is_clean, Error *error)
{
    Slice file;
    FileRules rules;
    request.vocabulary = &rules.settings.vocabulary;
    request.book = SOURCE_ANY_BOOK;
    request.is_mechanical = true;
    Merge *merge = NULL;
    if (workspace_rules(workspace, request.name, request.files[VERSION_LOCAL], NULL, &rules, error))
        merge = merge_open(&request, error);
    bool ok = merge != NULL;
    *is_clean = ok && !merge_open_count(merge);
    if (*is_clean)
        ok = merge_finish(merge, NULL, &file, error) && buffer_assign(result, file, error) &&
             (!lineages || merge_lineages(merge, buffer_slice(result), lineages, error));
    merge_free(merge);
    file_rules_free(&rules);
    return ok;
}

/* A file that keeps edits made since the update. They are recorded once the old state is back. */
typedef struct {
    const char *path; /* in the workspace's strings */
    Buffer before, undone;
    Lineage lineages[SIDE_COUNT]; /* from today's file, and from `before`, to `undone` */
} Unmerged;

typedef ARRAY(Unmerged) UnmergedFiles;

static bool shelve(Workspace *workspace, const char *path, Slice without, Slice with, Error *error)
{
    const Tracked *tracked = workspace_tracked(workspace, path);
    return shelf_put_edit(workspace,
                          shelf_entry_for(tracked ? tracked : &(Tracked){.path = path}, CAUSE_UNDO),
                          without, with, error);
}

static bool merge_backwards(Workspace *workspace, Slice updated, Slice now, Unmerged *file,
                            Error *error)
{
    const Slice before = buffer_slice(&file->before);
    const Tracked *tracked = workspace_tracked(workspace, file->path);
    Lineage lineages[SIDE_COUNT] = {{0}, {0}};
    const MergeRequest request = {.name = file->path,
                                  .files = {now, before, updated},
                                  .lineages = {&lineages[SIDE_LOCAL], &lineages[SIDE_REMOTE]}};
    bool is_clean = false;
    const bool ok =
        (!tracked || find_lineages(workspace, tracked, before, updated, lineages, error)) &&
        merge_plainly(workspace, request, &file->undone, file->lineages, &is_clean, error) &&
        (is_clean ||
         REFUSE(error, "%s: edits made since the update build on it, so it was not undone",
                file->path));
    EACH_SIDE (side)
        lineage_free(&lineages[side]);
    return ok;
}

/* Sets the edits aside too, unless running the update forwards again gives today's file back. */
static bool shelve_unless_reversible(Workspace *workspace, Slice updated, Slice now,
                                     const Unmerged *file, Error *error)
{
    const MergeRequest request = {
        .name = file->path,
        .files = {buffer_slice(&file->undone), updated, buffer_slice(&file->before)},
        .lineages = {&file->lineages[SIDE_REMOTE]}};
    Buffer redone = {0};
    bool is_clean = false;
    const bool ok = merge_plainly(workspace, request, &redone, NULL, &is_clean, error);
    const bool is_reversible = is_clean && slice_equal(buffer_slice(&redone), now);
    buffer_free(&redone);
    return ok && (is_reversible || shelve(workspace, file->path, updated, now, error));
}

/* Takes the update out of a file that was edited since. */
static bool stage_unmerged(Workspace *workspace, const UndoPath *change, Slice now, Unmerged *file,
                           Error *error)
{
    Buffer updated = {0};
    const bool ok = contents_get(&workspace->database, change->after, &updated, error) &&
                    merge_backwards(workspace, buffer_slice(&updated), now, file, error) &&
                    shelve_unless_reversible(workspace, buffer_slice(&updated), now, file, error) &&
                    staging_write(workspace, file->path, digest_of(now),
                                  buffer_slice(&file->undone), file->path, error);
    buffer_free(&updated);
    return ok;
}

/* Frees the files, and if `ok` records their edits first. */
static bool record_unmerged(Workspace *workspace, UnmergedFiles *files, bool ok, Error *error)
{
    ok = ok && (!files->count || workspace_reload(workspace, error));
    EACH (file, files) {
        const Tracked *tracked = workspace_tracked(workspace, file->path);
        ok = ok &&
             (!tracked || working_record_rewrite(workspace, tracked, buffer_slice(&file->before),
                                                 buffer_slice(&file->undone),
                                                 &file->lineages[SIDE_REMOTE], error));
        buffer_free(&file->before);
        buffer_free(&file->undone);
        EACH_SIDE (side)
            lineage_free(&file->lineages[side]);
    }
    ARRAY_FREE(files);
    return ok;
}

static bool shelve_revisions(Workspace *workspace, const UndoPath *change, Error *error)
{
    Buffer without = {0}, with = {0};
    const bool ok =
        contents_get(&workspace->database, change->unrevised, &without, error) &&
        contents_get(&workspace->database, change->after, &with, error) &&
        shelve(workspace, change->path, buffer_slice(&without), buffer_slice(&with), error);
    buffer_free(&without);
    buffer_free(&with);
    return ok;
}

/* A file that the update renamed goes back as the same file; one that it removed gets its mode. */
static bool stage_earlier(Workspace *workspace, const UndoPath *change, Digest found, Slice content,
                          Error *error)
{
    const char *today = NULL;
    if (!undo_log_path_today(workspace, change->path, &today, error))
        return false;
    if (!today && !digest_is_set(found))
        return staging_revive(workspace, change->path, content, change->mode, error);
    const char *like = today ? today : change->path;
    const unsigned mode = change->mode ? change->mode : disk_mode(workspace, like);
    return staging_write_as(workspace, change->path, found, content, like,
                            disk_kind_of_mode(workspace, mode, KIND_PLAIN), error);
}

static bool stage_path(Workspace *workspace, const UndoPath *change, UnmergedFiles *unmerged,
                       Error *error)
{
    const char *path = change->path;
    Buffer now = {0}, earlier = {0};
    Digest found;
    bool ok = disk_read(workspace, path, &now, &found, error) &&
              (!digest_is_set(change->before) ||
               contents_get(&workspace->database, change->before, &earlier, error)) &&
              (!digest_is_set(change->unrevised) || shelve_revisions(workspace, change, error));
    const bool is_edited = ok && digest_is_set(found) && !digest_equal(found, change->after);
    if (is_edited && digest_is_set(change->before) && digest_is_set(change->after))
        ok = allocated(ARRAY_PUSH(unmerged, (Unmerged){.path = path}), error) &&
             buffer_assign(&ARRAY_LAST(unmerged).before, buffer_slice(&earlier), error) &&
             stage_unmerged(workspace, change, buffer_slice(&now), &ARRAY_LAST(unmerged), error);
    else if (is_edited)
        ok = REFUSE(error,
                    "%s: the file was edited since the update, which was therefore not undone",
                    path);
    else if (ok && digest_is_set(change->before))
        ok = stage_earlier(workspace, change, found, buffer_slice(&earlier), error);
    else if (ok && digest_is_set(found))
        ok = staging_remove(workspace, path, found, error);
    buffer_free(&now);
    buffer_free(&earlier);
    return ok;
}

bool workspace_undo_update(Workspace *workspace, Error *error)
{
    UndoVersion earlier;
    if (!undo_log_version(workspace, &earlier, error))
        return false;
    if (!earlier.exists || workspace->commit_token)
        return FAIL(error,
                    "there is no update to undo; a commit, rm or mv makes the last one final");
    if (!staging_begin(workspace, error))
        return false;
    UndoPaths paths = {0};
    UnmergedFiles unmerged = {0};
    bool ok = undo_log_paths(workspace, &paths, error);
    EACH (change, &paths)
        ok = ok && stage_path(workspace, change, &unmerged, error);
    ARRAY_FREE(&paths);
    ok = ok && undo_log_restore_rows(workspace, error);
    ok = record_unmerged(workspace, &unmerged, ok, error);
    workspace->version = earlier.number;
    workspace->version_token = earlier.token;
    return staging_end(workspace, ok, error);
}
