/* Making a repository, opening it and reading from it.
 *
 * History is stored as reverse deltas, as in RCS. A file's newest content is a snapshot, which the
 * table `changes` calls `whole`, and so is an older one now and then (see append.c). Any other
 * version is rebuilt from the next snapshot after it, by undoing the deltas in between, and is then
 * checked against its digest. The newest version is thus the cheapest to read. */
#include "src/store/repository.h"

#include "src/store/schema.h"
#include "src/store/steps.h"
#include "src/system/access.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/platform.h"
#include "src/system/saving.h"

#include <unistd.h>

/* Gives a finished file its name, unless that is taken. */
static bool publish(const char *temporary, const char *path, Error *error)
{
    if (platform_rename_if_free(temporary, path))
        return folder_sync_parent(path, error);
    return FAIL_SYSTEM(error, path, "create");
}

bool repository_create(const char *path, uint64_t identity, Error *error)
{
    if (file_exists(path))
        return FAIL(error, "%s: this exists already; give the name of a new file", path);
    Buffer temporary = {0};
    Database database = {0};
    Error ignored;
    buffer_add(&temporary, (Slice){path, (size_t)(path_name(path) - path)});
    buffer_printf(&temporary, TEMPORARY_PREFIX "%ld", (long)getpid());
    if (!buffer_ok(&temporary, error))
        return false;
    const bool is_mirror = identity != 0;
    bool ok = (identity || database_random_token(&identity, error)) &&
              folder_make_parent(path, error) && file_remove(temporary.data, error) &&
              file_create(temporary.data, slice_of(""), NULL, CACHED, error) &&
              database_create(&database, temporary.data, &REPOSITORY_KIND, error) &&
              database_run(&database, "INSERT INTO about VALUES (?)",
                           VALUES(number_value(identity)), error);
    database_close(&database);
    if (!ok)
        error_prefix(error, "%s: cannot make the repository: ", path);
    ok = ok &&
         (is_mirror || access_open_to_group(temporary.data) || FAIL_SYSTEM(error, path, "share")) &&
         publish(temporary.data, path, error);
    (void)file_remove(temporary.data, &ignored);
    buffer_free(&temporary);
    return ok;
}

bool repository_open(Repository *repository, const char *path, Error *error)
{
    *repository = (Repository){0};
    return database_open(&repository->database, path, &REPOSITORY_KIND, error) &&
           database_number(&repository->database, "SELECT identity FROM about", NULL,
                           &repository->identity, error);
}

void repository_close(Repository *repository)
{
    database_close(&repository->database);
}

static bool read_size(Repository *repository, const char *sql, const Value *values, size_t *size,
                      Error *error)
{
    uint64_t number = 0;
    const bool ok = database_number(&repository->database, sql, values, &number, error);
    *size = (size_t)number;
    return ok && (number < UINT32_MAX ||
                  FAIL_DAMAGED(&repository->database, "a number is out of range", error));
}

bool repository_head(Repository *repository, size_t *head, Error *error)
{
    return read_size(repository, "SELECT max(number) FROM versions", NULL, head, error);
}

bool repository_token(Repository *repository, size_t version, uint64_t *token, Error *error)
{
    return database_number(&repository->database, "SELECT token FROM versions WHERE number = ?",
                           VALUES(number_value(version)), token, error);
}

bool repository_find(Repository *repository, const char *path, size_t version, size_t *file,
                     Error *error)
{
    return read_size(repository,
                     "SELECT file FROM changes WHERE path = ? AND version <= ?"
                     " ORDER BY version DESC, action LIMIT 1",
                     VALUES(text_value(path), number_value(version)), file, error);
}

bool repository_had_folder(Repository *repository, const char *path, bool *had, Error *error)
{
    size_t found = 0;
    const bool ok =
        read_size(repository, "SELECT 1 FROM changes WHERE " SQL_IS_IN_FOLDER " LIMIT 1",
                  VALUES(text_value(path)), &found, error);
    *had = found;
    return ok;
}

bool repository_last_of_removed(Repository *repository, size_t file, size_t *version, Error *error)
{
    return read_size(repository, "SELECT version - 1 FROM files WHERE file = ? AND path IS NULL",
                     VALUES(number_value(file)), version, error);
}

bool repository_next_file(Repository *repository, size_t *file, Error *error)
{
    return read_size(repository, "SELECT coalesce(max(file), 0) + 1 FROM files", NULL, file, error);
}

bool repository_authors(Repository *repository, Span range, Strings *authors, Error *error)
{
    Query query = query_start(&repository->database,
                              "SELECT author FROM versions WHERE number > ? AND number <= ?"
                              " GROUP BY author ORDER BY min(number)",
                              VALUES(number_value(range.start), number_value(range.end)));
    bool ok = true;
    while (ok && query_next(&query))
        ok = allocated(strings_add(authors, query_bytes(&query, 0)), error);
    return query_end(&query, ok, error);
}

/* Ends the query. The columns are the earlier path, and then those of `changes`. */
static bool read_changes(Query *query, Commit *commit, Error *error)
{
    bool ok = true;
    while (ok && query_next(query)) {
        const FileChange change = {.file = (size_t)query_number(query, 1 + CHANGES_FILE),
                                   .action = (FileAction)query_number(query, 1 + CHANGES_ACTION),
                                   .path = query_text(query, 1 + CHANGES_PATH),
                                   .digest = digest_from(query_bytes(query, 1 + CHANGES_DIGEST)),
                                   .traits = traits_from(query_number(query, 1 + CHANGES_TRAITS)),
                                   .from = query_text(query, 0)};
        if (!change.path || !paths_is_safe(change.path) || change.action > FILE_REMOVED)
            ok = FAIL_DAMAGED(query->database,
                              "it names a file outside the workspace or in its state", error);
        ok = ok && commit_add_change(commit, change, error);
    }
    return query_end(query, ok, error);
}

static bool read_payload(Repository *repository, Commit *commit, FileChange *change, Error *error)
{
    if (change->action == FILE_EDITED) {
        Query query = query_start(&repository->database,
                                  "SELECT * FROM changes WHERE file = ? AND version = ?",
                                  VALUES(number_value(change->file), number_value(commit->number)));
        const bool ok =
            !query_next(&query) ||
            (contents_keep_cell(&query, CHANGES_OPERATIONS, &commit->arena, &change->payload,
                                error) &&
             contents_keep_cell(&query, CHANGES_LINEAGE, &commit->arena, &change->lineage, error));
        return query_end(&query, ok, error);
    }
    Buffer content = {0};
    bool ok = change->action != FILE_ADDED ||
              repository_content(repository, change->file, commit->number, &content, error);
    change->payload = buffer_slice(&content);
    ok = ok && allocated(arena_keep(&commit->arena, &change->payload), error);
    buffer_free(&content);
    return ok;
}

bool repository_commit(Repository *repository, size_t version, CommitDetail detail, Commit *commit,
                       Error *error)
{
    Database *database = &repository->database;
    Query query = query_start(database, "SELECT * FROM versions WHERE number = ?",
                              VALUES(number_value(version)));
    bool ok = query_next(&query) || FAIL_DAMAGED(database, "a version is missing", error);
    if (ok) {
        commit->number = version;
        commit->token = query_number(&query, VERSIONS_TOKEN);
        commit->time = query_number(&query, VERSIONS_TIME);
        commit->signature = query_bytes(&query, VERSIONS_SIGNATURE);
        ok = allocated(arena_keep(&commit->arena, &commit->signature), error) &&
             commit_describe(commit, query_bytes(&query, VERSIONS_AUTHOR),
                             query_bytes(&query, VERSIONS_MESSAGE), error);
    }
    if (!query_end(&query, ok, error))
        return false;
    if (detail == WITHOUT_CHANGES)
        return true;
    query = query_start(
        database,
        "SELECT (SELECT CASE WHEN action != " SQL_REMOVED " THEN path END FROM changes"
        " WHERE file = c.file AND version < c.version ORDER BY version DESC LIMIT 1), c.*"
        " FROM changes c WHERE version = ? ORDER BY path",
        VALUES(number_value(version)));
    ok = read_changes(&query, commit, error);
    EACH (change, &commit->changes)
        ok = ok && (detail != WITH_PAYLOADS || read_payload(repository, commit, change, error));
    return ok;
}

bool repository_files(Repository *repository, size_t version, Commit *listing, Error *error)
{
    Query query = query_start(
        &repository->database,
        "SELECT NULL, c.* FROM files f CROSS JOIN changes c"
        " WHERE c.file = f.file AND c.action != " SQL_REMOVED " AND c.version ="
        " (SELECT max(version) FROM changes WHERE file = f.file AND version <= ?) ORDER BY f.file",
        VALUES(number_value(version)));
    return read_changes(&query, listing, error);
}

/* In the query, `a` is the file's last change up to the version, and `b` its first snapshot from
 * there on. */
static bool rebuild(Repository *repository, size_t file, size_t version, Buffer *content,
                    Error *error)
{
    Query query = query_start(
        &repository->database,
        "SELECT a.version, a.digest, b.version, b.digest FROM"
        " (SELECT * FROM changes WHERE file = ?1 AND version <= ?2 ORDER BY version DESC LIMIT 1) a"
        " CROSS JOIN changes b WHERE b.file = ?1 AND b.version >= a.version AND b.whole"
        " ORDER BY b.version LIMIT 1",
        VALUES(number_value(file), number_value(version)));
    if (!query_next(&query))
        return query_end(&query, true, error) &&
               FAIL_DAMAGED(&repository->database, "a file has no stored content", error);
    const Span range = {(size_t)query_number(&query, 0), (size_t)query_number(&query, 2)};
    const Digest wanted = digest_from(query_bytes(&query, 1)),
                 stored = digest_from(query_bytes(&query, 3));
    if (!query_end(&query, true, error) ||
        !contents_get(&repository->database, stored, content, error))
        return false;
    if (digest_equal(wanted, stored))
        return true;
    Steps steps = {0};
    const bool ok = steps_read(repository, file, range, &steps, error) &&
                    steps_undo(&steps, (Span){0, steps.steps.count}, content, error);
    steps_free(&steps);
    return ok && (digest_equal(digest_of(buffer_slice(content)), wanted) ||
                  FAIL_DAMAGED(&repository->database, "a rebuilt version does not match its digest",
                               error));
}

bool repository_content(Repository *repository, size_t file, size_t version, Buffer *content,
                        Error *error)
{
    /* A commit may meanwhile drop the snapshot that the rebuilding starts from. */
    return database_begin(&repository->database, FOR_READING, error) &&
           database_end(&repository->database, rebuild(repository, file, version, content, error),
                        error);
}
