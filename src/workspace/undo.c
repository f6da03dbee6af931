#include "src/workspace/undo.h"

#include "src/workspace/connect.h"
#include "src/workspace/incoming.h"
#include "src/workspace/shelf.h"
#include "src/workspace/staging.h"
#include "src/workspace/working.h"

bool undo_forget(Workspace *workspace, Error *error)
{
    return database_script(
        &workspace->database,
        "DELETE FROM undo; DELETE FROM undo_files; DELETE FROM undo_pins; DELETE FROM undo_paths",
        error);
}

bool undo_remember(Workspace *workspace, Error *error)
{
    return undo_forget(workspace, error) &&
           database_script(&workspace->database,
                           "INSERT INTO undo SELECT version, version_token, (SELECT "
                           "coalesce(max(id), 0) FROM set_aside), NULL FROM about;"
                           "INSERT INTO undo_files SELECT * FROM files; INSERT INTO undo_pins "
                           "SELECT * FROM pins",
                           error);
}

void undo_write_lineages(const Lineage lineages[SIDE_COUNT], Buffer *out)
{
    lineage_write_counted(&lineages[SIDE_LOCAL], out);
    lineage_write(&lineages[SIDE_REMOTE], out);
}

bool undo_remember_path(Workspace *workspace, const UndoPath *change, Error *error)
{
    Buffer cell = {0};
    const bool ok =
        contents_pack(&workspace->database, change->lineage, &cell, error) &&
        database_run(&workspace->database, "INSERT INTO undo_paths VALUES (?, ?, ?, ?, ?, ?)",
                     VALUES(text_value(change->path), digest_value(&change->before),
                            digest_value(&change->after), digest_value(&change->unrevised),
                            number_value(staging_mode_on_disk(workspace, change->path)),
                            bytes_value(buffer_slice(&cell))),
                     error);
    buffer_free(&cell);
    return ok;
}

bool undo_remember_set_asides(Workspace *workspace, Error *error)
{
    return database_script(&workspace->database,
                           "UPDATE undo SET own_set_aside = (SELECT max(id) FROM set_aside)",
                           error);
}

/* Of a file that had no changes of its own, and so took the versions' lineage. */
static bool lineage_of_versions(Workspace *workspace, const Tracked *tracked, Slice before,
                                Lineage *lineage, Error *error)
{
    uint64_t from = 0;
    Source source = {0};
    Steps steps = {0};
    Error unreachable;
    const bool ok =
        !workspace_connect(workspace, &unreachable) ||
        (database_number(&workspace->database, "SELECT version FROM undo", NULL, &from, error) &&
         commit_load_source(&source, before, tracked->base_path, tracked->traits, error) &&
         repository_steps(&workspace->repository, tracked->file,
                          (Span){(size_t)from, workspace->version}, &steps, error) &&
         steps_lineage(&steps, &source, tracked->base_path, NULL, lineage, error));
    steps_free(&steps);
    source_free(&source);
    return ok;
}

/* Replaces `lineages` by those that the update gave the file, if it made `now` of `before`. */
static bool read_lineages(Workspace *workspace, const Tracked *tracked, Slice before, Slice now,
                          Lineage lineages[SIDE_COUNT], Error *error)
{
    const Digest from = digest_of(before), to = digest_of(now);
    Query query = query_start(
        &workspace->database,
        "SELECT p.lineage, u.reference = before AND after = ?5 FROM undo_paths p, undo_files u"
        " WHERE p.path = ?1 AND before = ?2 AND after = ?3 AND u.id = ?4 AND u.path = p.path",
        VALUES(text_value(tracked->path), digest_value(&from), digest_value(&to),
               number_value(tracked->id), digest_value(&tracked->reference)));
    Buffer stored = {0};
    const bool is_found = query_next(&query), was_taken = is_found && query_number(&query, 1);
    bool ok = !is_found || !query_bytes(&query, 0).size ||
              contents_unpack(&workspace->database, query_bytes(&query, 0), &stored, error);
    WireReader reader = {.rest = buffer_slice(&stored)};
    const Slice local = stored.size ? wire_bytes(&reader) : reader.rest;
    ok = query_end(&query, ok, error) && lineage_read(local, &lineages[SIDE_LOCAL], error) &&
         lineage_read(reader.rest, &lineages[SIDE_REMOTE], error) &&
         (lineages[SIDE_LOCAL].is_known || !was_taken ||
          lineage_of_versions(workspace, tracked, before, &lineages[SIDE_LOCAL], error));
    buffer_free(&stored);
    return ok;
}

bool workspace_lineage_since(Workspace *workspace, const Tracked *tracked, Slice before, Slice now,
                             Lineage *lineage, Error *error)
{
    Lineage lineages[SIDE_COUNT] = {{0}, {0}};
    const bool ok = read_lineages(workspace, tracked, before, now, lineages, error);
    lineage_free(lineage);
    *lineage = lineages[SIDE_LOCAL];
    lineage_free(&lineages[SIDE_REMOTE]);
    return ok;
}

/* Replaces `lineages` by those from what the update wrote to today's file, and back to `before`.
 * The first goes by way of the reference, so text typed before the update counts as typed since. */
static bool find_lineages(Workspace *workspace, const Tracked *tracked, Slice before, Slice updated,
                          Lineage lineages[SIDE_COUNT], Error *error)
{
    Lineage forwards[SIDE_COUNT] = {{0}, {0}};
    Working working = {0};
    bool ok = read_lineages(workspace, tracked, before, updated, forwards, error) &&
              working_load(workspace, tracked, NULL, NULL, &working, error);
    if (ok && slice_equal(updated, working.base.raw))
        ok =
            allocated(lineage_set_unchanged(&forwards[SIDE_REMOTE], working.base.text.size), error);
    EACH_SIDE (side) {
        lineages[side] = (Lineage){.is_known = forwards[other_side(side)].is_known};
        ok = ok &&
             allocated(trace_append(&lineages[side].kept, &forwards[other_side(side)].kept), error);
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
    Merge *merge =
        workspace_rules(workspace, request.name, request.files[VERSION_LOCAL], NULL, &rules, error)
            ? merge_open(&request, error)
            : NULL;
    *is_clean = merge && !merge_open_count(merge);
    const bool ok =
        merge && (!*is_clean ||
                  (merge_finish(merge, NULL, &file, error) && buffer_assign(result, file, error) &&
                   (!lineages || merge_lineages(merge, buffer_slice(result), lineages, error))));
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
                          shelf_entry_for(tracked ? tracked : &(Tracked){.path = path}, "undo"),
                          without, with, error);
}

/* Takes the update out of a file that was edited since: a merge with the update running backwards.
 * Unless running it forwards again gives the file back, the edits are also set aside. */
static bool stage_unmerged(Workspace *workspace, const UndoPath *change, Slice now, Unmerged *file,
                           Error *error)
{
    const char *path = file->path;
    const Slice before = buffer_slice(&file->before);
    const Tracked *tracked = workspace_tracked(workspace, path);
    Buffer updated = {0}, redone = {0};
    Lineage lineages[SIDE_COUNT] = {{0}, {0}};
    bool is_clean = false;
    const bool ok =
        contents_get(&workspace->database, change->after, &updated, error) &&
        (!tracked ||
         find_lineages(workspace, tracked, before, buffer_slice(&updated), lineages, error)) &&
        merge_plainly(workspace,
                      (MergeRequest){.name = path,
                                     .files = {now, before, buffer_slice(&updated)},
                                     .lineages = {&lineages[SIDE_LOCAL], &lineages[SIDE_REMOTE]}},
                      &file->undone, file->lineages, &is_clean, error) &&
        (is_clean ||
         REFUSE(error, "%s: edits made since the update build on it, so it was not undone",
                path)) &&
        merge_plainly(
            workspace,
            (MergeRequest){.name = path,
                           .files = {buffer_slice(&file->undone), buffer_slice(&updated), before},
                           .lineages = {&file->lineages[SIDE_REMOTE]}},
            &redone, NULL, &is_clean, error) &&
        ((is_clean && slice_equal(buffer_slice(&redone), now)) ||
         shelve(workspace, path, buffer_slice(&updated), now, error)) &&
        staging_write(workspace, path, digest_of(now), buffer_slice(&file->undone), path, error);
    buffer_free(&updated);
    buffer_free(&redone);
    EACH_SIDE (side)
        lineage_free(&lineages[side]);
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

/* A file that the update renamed goes back as the same file, and one that it removed with its mode.
 */
static bool stage_earlier(Workspace *workspace, const char *path, Digest found, Slice content,
                          unsigned mode, Error *error)
{
    Query query =
        query_start(&workspace->database,
                    "SELECT f.path FROM undo_files u JOIN files f USING (id) WHERE u.path = ?",
                    VALUES(text_value(path)));
    const char *today = query_next(&query) ? query_text(&query, 0) : NULL;
    const bool ok =
        today || digest_is_set(found)
            ? staging_write_as(
                  workspace, path, found, content, today ? today : path,
                  staging_kind_of_mode(workspace,
                                       mode ? mode
                                            : staging_mode_on_disk(workspace, today ? today : path),
                                       KIND_PLAIN),
                  error)
            : staging_revive(workspace, path, content, mode, error);
    return query_end(&query, ok, error);
}

static bool stage_path(Workspace *workspace, const UndoPath *change, unsigned mode,
                       UnmergedFiles *unmerged, Error *error)
{
    const char *path = change->path;
    Buffer now = {0}, earlier = {0};
    Digest found;
    bool ok = staging_digest_on_disk(workspace, path, &now, &found, error) &&
              (!digest_is_set(change->before) ||
               contents_get(&workspace->database, change->before, &earlier, error)) &&
              (!digest_is_set(change->unrevised) || shelve_revisions(workspace, change, error));
    const bool is_edited = ok && digest_is_set(found) && !digest_equal(found, change->after);
    if (is_edited && digest_is_set(change->before) && digest_is_set(change->after))
        ok = workspace_keep(workspace, &path, error) &&
             allocated(ARRAY_PUSH(unmerged, (Unmerged){.path = path}), error) &&
             buffer_assign(&ARRAY_LAST(unmerged).before, buffer_slice(&earlier), error) &&
             stage_unmerged(workspace, change, buffer_slice(&now), &ARRAY_LAST(unmerged), error);
    else if (is_edited)
        ok = REFUSE(error,
                    "%s: the file was edited since the update, which was therefore not undone",
                    path);
    else if (ok && digest_is_set(change->before))
        ok = stage_earlier(workspace, path, found, buffer_slice(&earlier), mode, error);
    else if (ok && digest_is_set(found))
        ok = staging_remove(workspace, path, found, error);
    buffer_free(&now);
    buffer_free(&earlier);
    return ok;
}

static bool stage_paths(Workspace *workspace, UnmergedFiles *unmerged, Error *error)
{
    Query query = query_start(&workspace->database, "SELECT * FROM undo_paths", NULL);
    bool ok = true;
    while (ok && query_next(&query)) {
        const UndoPath change = {query_text(&query, 0),
                                 digest_from(query_bytes(&query, 1)),
                                 digest_from(query_bytes(&query, 2)),
                                 digest_from(query_bytes(&query, 3)),
                                 {0}};
        ok = !change.path ||
             stage_path(workspace, &change, (unsigned)query_number(&query, 4), unmerged, error);
    }
    return query_end(&query, ok, error);
}

bool workspace_undo_update(Workspace *workspace, Error *error)
{
    Query query =
        query_start(&workspace->database, "SELECT version, version_token FROM undo", NULL);
    const bool can = query_next(&query) && !workspace->commit_token;
    const size_t version = can ? (size_t)query_number(&query, 0) : 0;
    const uint64_t token = can ? query_number(&query, 1) : 0;
    if (!query_end(
            &query,
            can || FAIL(error,
                        "there is no update to undo; a commit, rm or mv makes the last one final"),
            error) ||
        !staging_begin(workspace, error))
        return false;
    UnmergedFiles unmerged = {0};
    bool ok =
        stage_paths(workspace, &unmerged, error) &&
        database_script(
            &workspace->database,
            "DELETE FROM set_aside WHERE id > (SELECT last_set_aside FROM undo)"
            " AND id <= (SELECT own_set_aside FROM undo);"
            "DELETE FROM files WHERE base_path IS NOT NULL OR id IN (SELECT id FROM undo_files)"
            " OR path IN (SELECT path FROM undo_files);"
            "DELETE FROM pins WHERE id NOT IN (SELECT id FROM files);"
            "INSERT INTO files SELECT * FROM undo_files; INSERT INTO pins SELECT * FROM undo_pins",
            error) &&
        undo_forget(workspace, error);
    ok = record_unmerged(workspace, &unmerged, ok, error);
    workspace->version = version;
    workspace->version_token = token;
    return staging_end(workspace, ok, error);
}
