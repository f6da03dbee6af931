#include "src/store/verify.h"

#include "src/store/schema.h"
#include "src/store/steps.h"

static bool check_pages(Database *database, Error *error)
{
    Query query = query_start(database, "PRAGMA integrity_check(1)", NULL);
    const char *verdict = query_next(&query) ? query_text(&query, 0) : NULL;
    const bool ok =
        !verdict || strcmp(verdict, "ok") == 0 || FAIL_DAMAGED(database, verdict, error);
    return query_end(&query, ok, error);
}

/* The query must count no rows. */
static bool check_none(Database *database, const char *sql, Error *error)
{
    uint64_t count = 0;
    return database_number(database, sql, NULL, &count, error) &&
           (!count || FAIL_DAMAGED(database, "versions or files are missing", error));
}

static bool check_rows(Database *database, Error *error)
{
    static const char gaps_in_numbers[] =
        "SELECT count(*) != coalesce(max(number), 0) FROM versions";
    static const char orphaned_changes[] =
        "SELECT count(*) FROM changes WHERE version NOT IN (SELECT number FROM versions)"
        " OR file NOT IN (SELECT file FROM files)";
    static const char files_without_last_change[] =
        "SELECT count(*) FROM files f WHERE NOT EXISTS (SELECT 1 FROM changes c"
        " WHERE c.file = f.file AND c.version = f.version"
        " AND (c.path = f.path OR c.action = " SQL_REMOVED "))";
    static const char changes_of_files_never_added[] =
        "SELECT count(*) FROM changes c WHERE action != " SQL_ADDED " AND NOT EXISTS"
        " (SELECT 1 FROM changes WHERE file = c.file AND version < c.version)";
    static const char empty_versions[] =
        "SELECT count(*) FROM versions WHERE number NOT IN (SELECT version FROM changes)";
    /* An imported version, which format 1 cannot have, may be empty. */
    static const char empty_own_versions[] = "SELECT count(*) FROM versions WHERE signature = x''"
                                             " AND number NOT IN (SELECT version FROM changes)";
    bool is_current = false;
    return database_is_current(database, &is_current, error) &&
           check_none(database, gaps_in_numbers, error) &&
           check_none(database, orphaned_changes, error) &&
           check_none(database, files_without_last_change, error) &&
           check_none(database, changes_of_files_never_added, error) &&
           check_none(database, is_current ? empty_own_versions : empty_versions, error);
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

/* Replaces `newer` by what an edit makes of `older`. */
static bool replay(Database *database, const Step *step, Slice older, Buffer *newer, Error *error)
{
    Lineage lineage = {0};
    buffer_clear(newer);
    const bool is_readable = delta_apply(&step->delta, older, newer, error) &&
                             lineage_read(step->lineage, &lineage, error);
    lineage_free(&lineage);
    if (!is_readable && error->kind == ERROR_MEMORY)
        return false;
    return (is_readable && digest_equal(digest_of(buffer_slice(newer)), step->digest)) ||
           FAIL_DAMAGED(database, "a version does not follow from the one before", error);
}

/* Rebuilds the first version backwards from a snapshot, then replays every step forwards. */
static bool check_file(Repository *repository, const FileChange *added, size_t version, size_t head,
                       size_t *count, Error *error)
{
    Steps steps = {0};
    Buffer content = {0}, newer = {0};
    bool ok = repository_content(repository, added->file, version, &content, error) &&
              steps_read(repository, added->file, (Span){version, head}, &steps, error);
    ++*count;
    EACH (step, &steps.steps) {
        if (!ok || step->action == FILE_REMOVED)
            continue;
        ok = replay(&repository->database, step, buffer_slice(&content), &newer, error);
        const Buffer reused = content;
        content = newer;
        newer = reused;
        ++*count;
    }
    if (!ok)
        error_prefix(error, "%s: ", added->path);
    steps_free(&steps);
    buffer_free(&content);
    buffer_free(&newer);
    return ok;
}

bool repository_verify(Repository *repository, size_t *file_versions, Error *error)
{
    size_t head = 0;
    bool ok = check_pages(&repository->database, error) &&
              check_rows(&repository->database, error) && check_snapshots(repository, error) &&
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
