#include "src/workspace/record.h"

#include <assert.h>

static bool read_lineages(Slice stored, Record *record, Error *error)
{
    WireReader reader = {.rest = stored};
    if (!lineage_read(wire_bytes(&reader), &record->lineage, error))
        return false;
    record->loaded.digest = digest_from(wire_bytes(&reader));
    return lineage_read(reader.rest, &record->loaded.lineage, error);
}

bool record_read(Workspace *workspace, const Tracked *tracked, Slice reference, Record *record,
                 Error *error)
{
    Database *database = &workspace->database;
    Query query = query_start(
        database, "SELECT recorded, lineage FROM files WHERE id = ? AND recorded IS NOT NULL",
        VALUES(number_value(tracked->id)));
    Buffer operations = {0}, lineages = {0};
    Delta delta = {0};
    record->exists = query_next(&query);
    bool ok =
        !record->exists || (contents_unpack(database, query_bytes(&query, 0), &operations, error) &&
                            (!query_bytes(&query, 1).size ||
                             contents_unpack(database, query_bytes(&query, 1), &lineages, error)));
    ok = query_end(&query, ok, error) &&
         (!record->exists ||
          (delta_decode(buffer_slice(&operations), &delta, error) &&
           delta_apply(&delta, reference, &record->content, error) &&
           (!lineages.size || read_lineages(buffer_slice(&lineages), record, error))));
    ARRAY_FREE(&delta);
    buffer_free(&operations);
    buffer_free(&lineages);
    return ok;
}

void record_free(Record *record)
{
    buffer_free(&record->content);
    lineage_free(&record->lineage);
    lineage_free(&record->loaded.lineage);
}

bool record_write(Workspace *workspace, const Tracked *tracked, const Delta *delta,
                  const Lineage *lineage, const LoadedState *loaded, Error *error)
{
    assert(workspace->database.is_writing && tracked->id);
    Database *database = &workspace->database;
    Buffer operations = {0}, lineages = {0}, operations_cell = {0}, lineages_cell = {0};
    lineage_write_counted(lineage, &lineages);
    wire_put_bytes(&lineages, digest_bytes(&loaded->digest));
    lineage_write(&loaded->lineage, &lineages);
    const bool ok =
        buffer_ok(&lineages, error) && delta_encode(delta, &operations, error) &&
        contents_pack(database, buffer_slice(&operations), &operations_cell, error) &&
        contents_pack(database, buffer_slice(&lineages), &lineages_cell, error) &&
        database_run(database, "UPDATE files SET recorded = ?, lineage = ? WHERE id = ?",
                     VALUES(bytes_value(buffer_slice(&operations_cell)),
                            bytes_value(buffer_slice(&lineages_cell)), number_value(tracked->id)),
                     error);
    buffer_free(&operations);
    buffer_free(&lineages);
    buffer_free(&operations_cell);
    buffer_free(&lineages_cell);
    return ok;
}

bool record_forget(Workspace *workspace, const Tracked *tracked, Error *error)
{
    return database_run(&workspace->database,
                        "UPDATE files SET recorded = NULL, lineage = NULL WHERE id = ?",
                        VALUES(number_value(tracked->id)), error);
}
