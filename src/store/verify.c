#include "src/store/verify.h"

static bool check_storage(Database *database, Error *error)
{
    Query query = query_start(database, "PRAGMA integrity_check(1)", NULL);
    const char *verdict = query_next(&query) ? query_text(&query, 0) : NULL;
    const bool ok =
        !verdict || strcmp(verdict, "ok") == 0 || FAIL_DAMAGED(database, verdict, error);
    uint64_t strays = 0;
    bool is_current = false; /* only an imported version may be empty */
    return query_end(&query, ok, error) && database_is_current(database, &is_current, error) &&
           database_number(
               database,
               "SELECT (SELECT count(*) != coalesce(max(number), 0) FROM versions)"
               " + (SELECT count(*) FROM changes WHERE version NOT IN (SELECT number FROM versions)"
               "    OR file NOT IN (SELECT file FROM files))"
               " + (SELECT count(*) FROM versions WHERE ? AND number NOT IN (SELECT version FROM "
               "changes))"
               " + (SELECT count(*) FROM files f WHERE NOT EXISTS (SELECT 1 FROM changes c WHERE"
               "    c.file = f.file AND c.version = f.version AND (c.path = f.path OR c.action = "
               "2)))"
               " + (SELECT count(*) FROM changes c WHERE action != 0 AND NOT EXISTS"
               "    (SELECT 1 FROM changes WHERE file = c.file AND version < c.version))",
               VALUES(number_value(!is_current)), &strays, error) &&
           (strays || !is_current ||
            database_number(database,
                            "SELECT count(*) FROM versions WHERE signature = x''"
                            " AND number NOT IN (SELECT version FROM changes)",
                            NULL, &strays, error)) &&
           (!strays || FAIL_DAMAGED(database, "versions or files are missing", error));
}

/* One at a time, so that a commit never waits for more than one file. */
static bool check_snapshots(Repository *repository, Error *error)
{
    Buffer content = {0};
    Offsets keys = {0}; /* file and version */
    Query query =
        query_start(&repository->database, "SELECT file, version FROM changes WHERE whole", NULL);
    bool ok = true;
    while (ok && query_next(&query))
        ok = allocated(ARRAY_PUSH(&keys, (size_t)query_number(&query, 0)) &&
                           ARRAY_PUSH(&keys, (size_t)query_number(&query, 1)),
                       error);
    ok = query_end(&query, ok, error);
    for (size_t i = 0; ok && i < keys.count; i += 2)
        ok = repository_content(repository, keys.items[i], keys.items[i + 1], &content, error);
    ARRAY_FREE(&keys);
    buffer_free(&content);
    return ok;
}

/* Rebuilds the first version backwards from the newest, then replays every step forwards. */
static bool check_file(Repository *repository, const FileChange *added, size_t version, size_t head,
                       size_t *count, Error *error)
{
    Steps steps = {0};
    Lineage lineage = {0};
    Buffer content = {0}, newer = {0};
    bool ok = repository_content(repository, added->file, version, &content, error) &&
              repository_steps(repository, added->file, (Span){version, head}, &steps, error);
    ++*count;
    EACH (step, &steps.steps) {
        if (!ok || step->action == FILE_REMOVED)
            continue;
        buffer_clear(&newer);
        error->kind = ERROR_DAMAGED;
        ok = delta_apply(&step->delta, buffer_slice(&content), &newer, error) &&
             digest_equal(digest_of(buffer_slice(&newer)), step->digest) &&
             lineage_read(step->lineage, &lineage, error);
        if (!ok && !newer.failed && error->kind != ERROR_MEMORY)
            database_set_damaged(&repository->database,
                                 "a version does not follow from the one before", error);
        const Buffer spare = content;
        content = newer;
        newer = spare;
        ++*count;
    }
    if (!ok)
        error_prefix(error, "%s: ", added->path);
    steps_free(&steps);
    lineage_free(&lineage);
    buffer_free(&content);
    buffer_free(&newer);
    return ok;
}

bool repository_verify(Repository *repository, size_t *file_versions, Error *error)
{
    size_t head = 0;
    bool ok = check_storage(&repository->database, error) && check_snapshots(repository, error) &&
              repository_head(repository, &head, error);
    *file_versions = 0;
    for (size_t version = 1; ok && version <= head; version++) {
        Commit commit = {0};
        ok = repository_commit(repository, version, WITHOUT_PAYLOADS, &commit, error);
        EACH (change, &commit.changes)
            ok = ok && (change->action != FILE_ADDED ||
                        check_file(repository, change, version, head, file_versions, error));
        commit_free(&commit);
    }
    return ok;
}
