#include "src/workspace/undo.h"

#include "merge/markers.h"
#include "src/workspace/incoming.h"
#include "src/workspace/shelf.h"
#include "src/workspace/staging.h"
#include "src/workspace/working.h"

bool forget_undo(Workspace *workspace, Error *error)
{
    return database_script(
        &workspace->database,
        "DELETE FROM undo; DELETE FROM undo_files; DELETE FROM undo_pins; DELETE FROM undo_paths",
        error);
}

bool remember_for_undo(Workspace *workspace, Error *error)
{
    return forget_undo(workspace, error) &&
           database_script(&workspace->database,
                           "INSERT INTO undo SELECT version, version_token, (SELECT "
                           "coalesce(max(id), 0) FROM set_aside), NULL FROM about;"
                           "INSERT INTO undo_files SELECT * FROM files; INSERT INTO undo_pins "
                           "SELECT * FROM pins",
                           error);
}

bool remember_path(Workspace *workspace, const UndoPath *change, Error *error)
{
    Buffer cell = {0};
    const bool ok =
        contents_pack(&workspace->database, change->lineage, &cell, error) &&
        database_run(&workspace->database, "INSERT INTO undo_paths VALUES (?, ?, ?, ?, ?, ?)",
                     VALUES(text_value(change->path), digest_value(&change->before),
                            digest_value(&change->after), digest_value(&change->unrevised),
                            number_value(mode_on_disk(workspace, change->path)),
                            bytes_value(buffer_slice(&cell))),
                     error);
    buffer_free(&cell);
    return ok;
}

bool remember_set_asides(Workspace *workspace, Error *error)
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
         source_load_committed(&source, before, tracked->base_path, error) &&
         repository_steps(&workspace->repository, tracked->file,
                          (Span){(size_t)from, workspace->version}, &steps, error) &&
         steps_lineage(&steps, &source, tracked->base_path, NULL, lineage, error));
    steps_free(&steps);
    source_free(&source);
    return ok;
}

bool workspace_lineage_since(Workspace *workspace, const Tracked *tracked, Slice before, Slice now,
                             Lineage *lineage, Error *error)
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
    ok = query_end(&query, ok, error) && lineage_read(buffer_slice(&stored), lineage, error) &&
         (lineage->is_known || !was_taken ||
          lineage_of_versions(workspace, tracked, before, lineage, error));
    buffer_free(&stored);
    return ok;
}

/* Sets `*is_clean`, and if so replaces `result`. `lineage` is the remote side's. */
static bool merge_plainly(const char *path, Slice local, Slice remote, Slice base,
                          const Lineage *lineage, Buffer *result, bool *is_clean, Error *error)
{
    Slice file;
    Merge *merge = merge_open(
        &(MergeRequest){.name = path, .files = {local, remote, base}, .lineages = {NULL, lineage}},
        error);
    *is_clean = merge && !merge_open_count(merge);
    const bool ok =
        merge && (!*is_clean || (merge_finish(merge, DEFAULT_MARKER_SIZE, &file, error) &&
                                 buffer_assign(result, file, error)));
    merge_free(merge);
    return ok;
}

static bool shelve(Workspace *workspace, const char *path, Slice without, Slice with, Error *error)
{
    const Tracked *tracked = workspace_tracked(workspace, path);
    return shelf_put_edit(workspace,
                          shelved_for(tracked ? tracked : &(Tracked){.path = path}, "undo"),
                          without, with, error);
}

/* Takes the update out of a file that was edited since: a merge with the update running backwards.
 * Unless running it forwards again gives the file back, the edits are also set aside. */
static bool stage_unmerged(Workspace *workspace, const UndoPath *change, Slice now, Slice before,
                           Error *error)
{
    const char *path = change->path;
    Buffer updated = {0}, undone = {0}, redone = {0};
    const Tracked *tracked = workspace_tracked(workspace, path);
    Lineage forwards = {0}, backwards = {0};
    bool is_clean = false;
    bool ok = contents_get(&workspace->database, change->after, &updated, error) &&
              (!tracked || workspace_lineage_since(workspace, tracked, before,
                                                   buffer_slice(&updated), &forwards, error)) &&
              allocated(trace_append(&backwards.kept, &forwards.kept), error);
    backwards.is_known = forwards.is_known;
    trace_invert(&backwards.kept);
    ok = ok &&
         merge_plainly(path, now, before, buffer_slice(&updated), &backwards, &undone, &is_clean,
                       error) &&
         (is_clean ||
          REFUSE(error, "%s: edits made since the update build on it, so it was not undone",
                 path)) &&
         merge_plainly(path, buffer_slice(&undone), buffer_slice(&updated), before, &forwards,
                       &redone, &is_clean, error) &&
         ((is_clean && slice_equal(buffer_slice(&redone), now)) ||
          shelve(workspace, path, buffer_slice(&updated), now, error)) &&
         staging_write(workspace, path, digest_of(now), buffer_slice(&undone), path, error);
    buffer_free(&updated);
    buffer_free(&undone);
    buffer_free(&redone);
    lineage_free(&forwards);
    lineage_free(&backwards);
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
            ? staging_write(workspace, path, found, content, today ? today : path, error)
            : staging_revive(workspace, path, content, mode, error);
    return query_end(&query, ok, error);
}

static bool stage_path(Workspace *workspace, const UndoPath *change, unsigned mode, Error *error)
{
    const char *path = change->path;
    Buffer now = {0}, earlier = {0};
    Digest found;
    bool ok = digest_on_disk(workspace, path, &now, &found, error) &&
              (!digest_is_set(change->before) ||
               contents_get(&workspace->database, change->before, &earlier, error)) &&
              (!digest_is_set(change->unrevised) || shelve_revisions(workspace, change, error));
    const bool is_edited = ok && digest_is_set(found) && !digest_equal(found, change->after);
    if (is_edited && digest_is_set(change->before) && digest_is_set(change->after))
        ok = stage_unmerged(workspace, change, buffer_slice(&now), buffer_slice(&earlier), error);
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

static bool stage_paths(Workspace *workspace, Error *error)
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
             stage_path(workspace, &change, (unsigned)query_number(&query, 4), error);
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
    const bool ok =
        stage_paths(workspace, error) &&
        database_script(
            &workspace->database,
            "DELETE FROM set_aside WHERE id > (SELECT last_set_aside FROM undo)"
            " AND id <= (SELECT own_set_aside FROM undo);"
            "DELETE FROM files WHERE base_path IS NOT NULL OR id IN (SELECT id FROM undo_files)"
            " OR path IN (SELECT path FROM undo_files);"
            "DELETE FROM pins WHERE id NOT IN (SELECT id FROM files);"
            "INSERT INTO files SELECT * FROM undo_files; INSERT INTO pins SELECT * FROM undo_pins",
            error) &&
        forget_undo(workspace, error);
    workspace->version = version;
    workspace->version_token = token;
    return staging_end(workspace, ok, error);
}
