#include "src/workspace/pending.h"

#include "src/system/folders.h"

#include <assert.h>

bool pending_add(Workspace *workspace, Pending *pending, Error *error)
{
    assert(workspace->database.is_writing);
    const unsigned stored_kind = pending->has_kind ? 1U + pending->kind : 0;
    uint64_t number = 0;
    const bool ok =
        database_number(&workspace->database, "SELECT coalesce(max(number), 0) + 1 FROM pending",
                        NULL, &number, error) &&
        database_run(&workspace->database, "INSERT INTO pending VALUES (?, ?, ?, ?, ?, ?)",
                     VALUES(number_value(number), text_value(pending->path),
                            digest_value(&pending->before), digest_value(&pending->after),
                            number_value(pending->access), number_value(stored_kind)),
                     error);
    pending->number = (size_t)number;
    return ok;
}

bool pending_read(Workspace *workspace, PendingList *list, Error *error)
{
    Query query = query_start(&workspace->database,
                              "SELECT number, path, before, after, access, kind FROM pending"
                              " ORDER BY after != zeroblob(16), number",
                              NULL);
    bool ok = true;
    while (ok && query_next(&query)) {
        const uint64_t stored_kind = query_number(&query, 5);
        Pending pending = {.number = (size_t)query_number(&query, 0),
                           .path = query_text(&query, 1),
                           .before = digest_from(query_bytes(&query, 2)),
                           .after = digest_from(query_bytes(&query, 3)),
                           .access = query_number(&query, 4) ? ACCESS_AS_STAGED : ACCESS_OF_PLACE,
                           .has_kind = stored_kind > 0,
                           .kind = stored_kind ? traits_from(stored_kind - 1).kind : KIND_PLAIN};
        ok = ((pending.path && paths_is_safe(pending.path)) ||
              FAIL_DAMAGED(&workspace->database, "it names a file outside the workspace", error)) &&
             workspace_keep(workspace, &pending.path, error) &&
             allocated(ARRAY_PUSH(list, pending), error);
    }
    return query_end(&query, ok, error);
}

bool pending_clear(Workspace *workspace, Error *error)
{
    return database_script(&workspace->database, "DELETE FROM pending", error);
}

const char *pending_folder(Workspace *workspace)
{
    return path_join(&workspace->scratch, workspace->state.data, "staged");
}

bool pending_staged_path(Workspace *workspace, const Pending *pending, Buffer *path, Error *error)
{
    buffer_clear(path);
    buffer_printf(path, "%s/%zu", pending_folder(workspace), pending->number);
    return buffer_ok(path, error);
}
