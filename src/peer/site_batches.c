#include "src/peer/site_batches.h"

static void release(SiteBatch *held)
{
    batch_free(&held->batch);
    free(held);
}

void site_batches_free(Site *site)
{
    EACH (held, &site->held)
        release(*held);
    ARRAY_FREE(&site->held);
    table_free(&site->by_name);
}

static uint64_t name_of(uint64_t id, uint64_t number)
{
    return hash_mix(hash_mix(1, id), number);
}

SiteBatch *site_batch_find(const Site *site, uint64_t id, uint64_t number)
{
    const size_t found = table_get(&site->by_name, name_of(id, number));
    return found ? site->held.items[found - 1] : NULL;
}

/* Takes over the batch. NULL if memory runs out. */
static SiteBatch *add_in_memory(Site *site, Batch *batch)
{
    SiteBatch *held = calloc(1, sizeof *held);
    if (!held || !ARRAY_PUSH(&site->held, held)) {
        free(held);
        return NULL;
    }
    held->batch = *batch;
    *batch = (Batch){0};
    const uint64_t name = name_of(held->batch.site, held->batch.number);
    return table_set(&site->by_name, name, site->held.count) ? held : NULL;
}

bool site_batches_load(Site *site, Error *error)
{
    Query query =
        query_start(&site->database, "SELECT header, size, own, told, stamp FROM batches", NULL);
    bool ok = true;
    while (ok && query_next(&query)) {
        Batch batch = {0};
        SiteBatch *held = NULL;
        ok = batch_read_header(query_bytes(&query, 0), &batch, error) &&
             allocated((held = add_in_memory(site, &batch)) != NULL, error);
        batch_free(&batch);
        if (!ok)
            continue;
        held->size = (size_t)query_number(&query, 1);
        held->is_own = query_number(&query, 2);
        held->is_reported = query_number(&query, 3);
        held->stamp = query_number(&query, 4);
    }
    return query_end(&query, ok, error);
}

bool site_batch_add(Site *site, Batch *batch, Slice file, SiteBatch **held, Error *error)
{
    if (!(*held = add_in_memory(site, batch)))
        return out_of_memory(error);
    const Value id = number_value((*held)->batch.site),
                number = number_value((*held)->batch.number);
    (*held)->size = file.size;
    /* Only a merge has conflicts, and one below the floor is past reporting. */
    (*held)->is_reported = (*held)->batch.kind != BATCH_MERGE ||
                           (*held)->batch.number <= vector_at(&site->floor, (*held)->batch.site);
    return database_run(&site->database, "INSERT INTO batches VALUES (?, ?, ?, ?, 0, ?, 0)",
                        VALUES(id, number, bytes_value(batch_header(file)), number_value(file.size),
                               number_value((*held)->is_reported)),
                        error) &&
           database_run(&site->database, "INSERT INTO files VALUES (?, ?, ?)",
                        VALUES(id, number, bytes_value(file)), error);
}

bool site_batch_write(Site *site, Batch *batch, Slice body, SiteBatch **held, Error *error)
{
    Buffer file = {0};
    batch->document = site->document;
    batch->site = site->id;
    batch->number = ++site->written;
    batch->is_xml = site->is_xml;
    bool ok = buffer_assign(&batch->author, buffer_slice(&site->author), error) &&
              batch_write(batch, body, &file, error) &&
              site_batch_add(site, batch, buffer_slice(&file), held, error);
    if (ok)
        (*held)->is_own = true;
    buffer_free(&file);
    return ok && site_batch_save(site, *held, error);
}

bool site_batch_read_file(Site *site, const SiteBatch *held, Buffer *file, Error *error)
{
    Query query =
        query_start(&site->database, "SELECT bytes FROM files WHERE site = ? AND number = ?",
                    VALUES(number_value(held->batch.site), number_value(held->batch.number)));
    buffer_clear(file);
    return query_end(&query,
                     !query_next(&query) || buffer_assign(file, query_bytes(&query, 0), error),
                     error) &&
           (batch_header(buffer_slice(file)).size ||
            FAIL_DAMAGED(&site->database, "a batch cannot be read", error));
}

bool site_batch_read_body(Site *site, const SiteBatch *held, Buffer *body, Error *error)
{
    Buffer file = {0};
    const bool ok = site_batch_read_file(site, held, &file, error) &&
                    batch_read_body(buffer_slice(&file), body, error);
    buffer_free(&file);
    return ok;
}

static bool drop_file(Site *site, const Batch *batch, Error *error)
{
    return database_run(&site->database, "DELETE FROM files WHERE site = ? AND number = ?",
                        VALUES(number_value(batch->site), number_value(batch->number)), error);
}

bool site_batch_save(Site *site, const SiteBatch *held, Error *error)
{
    return database_run(&site->database,
                        "UPDATE batches SET (size, own, told, stamp) = (?, ?, ?, ?)"
                        " WHERE site = ? AND number = ?",
                        VALUES(number_value(held->size), number_value(held->is_own),
                               number_value(held->is_reported), number_value(held->stamp),
                               number_value(held->batch.site), number_value(held->batch.number)),
                        error) &&
           (held->size || drop_file(site, &held->batch, error));
}

bool site_batches_forget(Site *site, const StateVector *floor, Error *error)
{
    size_t kept = 0;
    bool ok = allocated(vector_join(&site->floor, floor), error) &&
              database_run(&site->database, "DELETE FROM told WHERE edit <= ?",
                           VALUES(number_value(vector_at(floor, site->id))), error);
    table_free(&site->by_name);
    EACH (held, &site->held) {
        const Batch *batch = &(*held)->batch;
        if (batch->number > vector_at(floor, batch->site)) {
            site->held.items[kept++] = *held;
            ok = ok &&
                 allocated(table_set(&site->by_name, name_of(batch->site, batch->number), kept),
                           error);
            continue;
        }
        ok = ok && drop_file(site, batch, error) &&
             database_run(&site->database, "DELETE FROM batches WHERE site = ? AND number = ?",
                          VALUES(number_value(batch->site), number_value(batch->number)), error);
        release(*held);
    }
    site->held.count = kept;
    return ok;
}

bool site_batches_note_conflict(Site *site, uint64_t key, Span edits, bool *is_new, Error *error)
{
    uint64_t last = 0;
    if (!database_number(&site->database, "SELECT edit FROM told WHERE key = ?",
                         VALUES(number_value(key)), &last, error))
        return false;
    *is_new = edits.start >= last;
    return database_run(&site->database, "INSERT OR REPLACE INTO told VALUES (?, max(?, ?))",
                        VALUES(number_value(key), number_value(last), number_value(edits.end)),
                        error);
}
