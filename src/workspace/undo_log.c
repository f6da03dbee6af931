#include "src/workspace/undo_log.h"

#include "src/workspace/connect.h"
#include "src/workspace/incoming.h"

#include <assert.h>

bool undo_log_forget(Workspace *workspace, Error *error)
{
    assert(workspace->database.is_writing);
    return database_script(
        &workspace->database,
        "DELETE FROM undo; DELETE FROM undo_files; DELETE FROM undo_pins; DELETE FROM undo_paths",
        error);
}

bool undo_log_begin(Workspace *workspace, Error *error)
{
    return undo_log_forget(workspace, error) &&
           database_script(&workspace->database,
                           "INSERT INTO undo SELECT version, version_token,"
                           " (SELECT coalesce(max(id), 0) FROM set_aside), NULL FROM about;"
                           "INSERT INTO undo_files SELECT * FROM files;"
                           "INSERT INTO undo_pins SELECT * FROM pins",
                           error);
}

void undo_log_write_lineages(const Lineage lineages[SIDE_COUNT], Buffer *out)
{
    lineage_write_counted(&lineages[SIDE_LOCAL], out);
    lineage_write(&lineages[SIDE_REMOTE], out);
}

bool undo_log_add_path(Workspace *workspace, const UndoPath *change, Error *error)
{
    Buffer cell = {0};
    const bool ok =
        contents_pack(&workspace->database, change->lineage, &cell, error) &&
        database_run(&workspace->database, "INSERT INTO undo_paths VALUES (?, ?, ?, ?, ?, ?)",
                     VALUES(text_value(change->path), digest_value(&change->before),
                            digest_value(&change->after), digest_value(&change->unrevised),
                            number_value(change->mode), bytes_value(buffer_slice(&cell))),
                     error);
    buffer_free(&cell);
    return ok;
}

bool undo_log_end(Workspace *workspace, Error *error)
{
    return database_script(&workspace->database,
                           "UPDATE undo SET own_set_aside = (SELECT max(id) FROM set_aside)",
                           error);
}

/* Of a file that had no changes of its own, and so took the versions' lineage. */
static bool lineage_of_versions(Workspace *workspace, const Tracked *tracked, Slice before,
                                Lineage *lineage, Error *error)
{
    UndoVersion earlier;
    Source source = {0};
    Steps steps = {0};
    bool is_connected = false;
    bool ok = workspace_try_connect(workspace, &is_connected, error);
    if (ok && is_connected)
        ok = undo_log_version(workspace, &earlier, error) &&
             commit_load_source(&source, before, tracked->base_path, tracked->traits, error) &&
             steps_read(&workspace->repository, tracked->file,
                        (Span){earlier.number, workspace->version}, &steps, error) &&
             incoming_lineage(&steps, &source, tracked->base_path, NULL, lineage, error);
    steps_free(&steps);
    source_free(&source);
    return ok;
}

bool undo_log_lineages(Workspace *workspace, const Tracked *tracked, Slice before, Slice now,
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
    const bool is_found = query_next(&query);
    /* The file went from one reference to the next, with no merge. */
    const bool was_taken = is_found && query_number(&query, 1);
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

bool undo_log_lineage_since(Workspace *workspace, const Tracked *tracked, Slice before, Slice now,
                            Lineage *lineage, Error *error)
{
    Lineage lineages[SIDE_COUNT] = {{0}, {0}};
    const bool ok = undo_log_lineages(workspace, tracked, before, now, lineages, error);
    lineage_free(lineage);
    *lineage = lineages[SIDE_LOCAL];
    lineage_free(&lineages[SIDE_REMOTE]);
    return ok;
}

bool undo_log_version(Workspace *workspace, UndoVersion *earlier, Error *error)
{
    Query query =
        query_start(&workspace->database, "SELECT version, version_token FROM undo", NULL);
    *earlier = (UndoVersion){0};
    if (query_next(&query))
        *earlier = (UndoVersion){true, (size_t)query_number(&query, 0), query_number(&query, 1)};
    return query_end(&query, true, error);
}

bool undo_log_paths(Workspace *workspace, UndoPaths *paths, Error *error)
{
    Query query = query_start(&workspace->database,
                              "SELECT path, before, after, unrevised, mode FROM undo_paths", NULL);
    bool ok = true;
    while (ok && query_next(&query)) {
        UndoPath change = {.path = query_text(&query, 0),
                           .before = digest_from(query_bytes(&query, 1)),
                           .after = digest_from(query_bytes(&query, 2)),
                           .unrevised = digest_from(query_bytes(&query, 3)),
                           .mode = (unsigned)query_number(&query, 4)};
        ok = !change.path || (workspace_keep(workspace, &change.path, error) &&
                              allocated(ARRAY_PUSH(paths, change), error));
    }
    return query_end(&query, ok, error);
}

bool undo_log_path_today(Workspace *workspace, const char *earlier, const char **today,
                         Error *error)
{
    Query query =
        query_start(&workspace->database,
                    "SELECT f.path FROM undo_files u JOIN files f USING (id) WHERE u.path = ?",
                    VALUES(text_value(earlier)));
    *today = query_next(&query) ? query_text(&query, 0) : NULL;
    const bool ok = workspace_keep(workspace, today, error);
    return query_end(&query, ok, error);
}

bool undo_log_restore_rows(Workspace *workspace, Error *error)
{
    assert(workspace->database.is_writing);
    return database_script(
               &workspace->database,
               "DELETE FROM set_aside WHERE id > (SELECT last_set_aside FROM undo)"
               " AND id <= (SELECT own_set_aside FROM undo);"
               "DELETE FROM files WHERE base_path IS NOT NULL OR id IN (SELECT id FROM undo_files)"
               " OR path IN (SELECT path FROM undo_files);"
               "DELETE FROM pins WHERE id NOT IN (SELECT id FROM files);"
               "INSERT INTO files SELECT * FROM undo_files; INSERT INTO pins SELECT * FROM "
               "undo_pins",
               error) &&
           undo_log_forget(workspace, error);
}
