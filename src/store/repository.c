/* Opening a repository and reading from it. */
#include "src/store/repository.h"

#include "model/edit/rope.h"
#include "src/system/access.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/platform.h"
#include "src/system/saving.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

static const StoreKind REPOSITORY = {
    "repository",
    0x504C5250 /* PLRP */,
    2,
    4096,
    "CREATE TABLE about(identity INTEGER NOT NULL);"
    "CREATE TABLE versions(number INTEGER PRIMARY KEY, token INTEGER NOT NULL, time INTEGER NOT "
    "NULL,"
    " author TEXT NOT NULL, message TEXT NOT NULL);"
    "CREATE TABLE changes(file INTEGER, version INTEGER, action INTEGER NOT NULL, path TEXT NOT "
    "NULL,"
    " digest BLOB NOT NULL, whole INTEGER NOT NULL, operations BLOB NOT NULL,"
    " PRIMARY KEY(file, version)) WITHOUT ROWID;"
    "CREATE INDEX changes_by_version ON changes(version);"
    "CREATE INDEX whole_contents ON changes(digest) WHERE whole;"
    "CREATE TABLE files(file INTEGER PRIMARY KEY, path TEXT UNIQUE, version INTEGER NOT NULL,"
    " chain INTEGER NOT NULL);" CONTENTS_SCHEMA,
    "ALTER TABLE changes ADD lineage BLOB NOT NULL DEFAULT x'';"
    "ALTER TABLE changes ADD traits INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE versions ADD signature BLOB NOT NULL DEFAULT x'';"
    "CREATE TABLE tags(name TEXT PRIMARY KEY, version INTEGER NOT NULL);"
    "CREATE TABLE claims(id INTEGER PRIMARY KEY AUTOINCREMENT, file INTEGER NOT NULL,"
    " version INTEGER NOT NULL, start INTEGER NOT NULL, end INTEGER NOT NULL,"
    " expires INTEGER NOT NULL, path TEXT NOT NULL, node TEXT NOT NULL, owner TEXT NOT NULL,"
    " reason TEXT NOT NULL, breaker TEXT NOT NULL);" CONTENTS_UPGRADE,
    true};

/* Of the table `changes`. Its rows are selected whole, since format 1 lacks the last columns. */
enum {
    COLUMN_FILE = 0,
    COLUMN_VERSION = 1,
    COLUMN_ACTION = 2,
    COLUMN_PATH = 3,
    COLUMN_DIGEST = 4,
    COLUMN_OPERATIONS = 6,
    COLUMN_LINEAGE = 7,
    COLUMN_TRAITS = 8
};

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
              database_create(&database, temporary.data, &REPOSITORY, error) &&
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
    return database_open(&repository->database, path, &REPOSITORY, error) &&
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
                     "SELECT file FROM changes WHERE path = ? AND version <= ? ORDER BY version "
                     "DESC, action LIMIT 1",
                     VALUES(text_value(path), number_value(version)), file, error);
}

bool repository_count_steps(Repository *repository, size_t file, Span range, size_t *count,
                            Error *error)
{
    return read_size(repository,
                     "SELECT count(*) FROM changes WHERE file = ? AND version > ? AND version <= ?",
                     VALUES(number_value(file), number_value(range.start), number_value(range.end)),
                     count, error);
}

bool repository_had_folder(Repository *repository, const char *path, bool *had, Error *error)
{
    size_t found = 0;
    const bool ok = read_size(
        repository, "SELECT 1 FROM changes WHERE path > ?1 || '/' AND path < ?1 || '0' LIMIT 1",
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

/* The columns are the earlier path, and then those of `changes`. */
static bool read_changes(Query *query, Commit *commit, Error *error)
{
    bool ok = true;
    while (ok && query_next(query)) {
        const FileChange change = {.file = (size_t)query_number(query, 1 + COLUMN_FILE),
                                   .action = (FileAction)query_number(query, 1 + COLUMN_ACTION),
                                   .path = query_text(query, 1 + COLUMN_PATH),
                                   .digest = digest_from(query_bytes(query, 1 + COLUMN_DIGEST)),
                                   .traits = traits_from(query_number(query, 1 + COLUMN_TRAITS)),
                                   .from = query_text(query, 0)};
        if (!change.path || !commit_is_safe_path(change.path) || change.action > FILE_REMOVED)
            ok = FAIL_DAMAGED(query->database,
                              "it names a file outside the workspace or in its state", error);
        ok = ok && commit_add_change(commit, change, error);
    }
    return query_end(query, ok, error);
}

/* Points `bytes` at a copy in the arena of what a packed cell holds. */
static bool keep_cell(Query *query, int column, Arena *arena, Slice *bytes, Error *error)
{
    const Slice cell = query_bytes(query, column);
    Buffer unpacked = {0};
    bool ok = !cell.size || contents_unpack(query->database, cell, &unpacked, error);
    *bytes = buffer_slice(&unpacked);
    ok = ok && allocated(arena_keep(arena, bytes), error);
    buffer_free(&unpacked);
    return ok;
}

static bool read_payload(Repository *repository, Commit *commit, FileChange *change, Error *error)
{
    if (change->action == FILE_EDITED) {
        Query query = query_start(&repository->database,
                                  "SELECT * FROM changes WHERE file = ? AND version = ?",
                                  VALUES(number_value(change->file), number_value(commit->number)));
        const bool ok =
            !query_next(&query) ||
            (keep_cell(&query, COLUMN_OPERATIONS, &commit->arena, &change->payload, error) &&
             keep_cell(&query, COLUMN_LINEAGE, &commit->arena, &change->lineage, error));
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
        commit->token = query_number(&query, 1);
        commit->time = query_number(&query, 2);
        commit->signature = query_bytes(&query, 5);
        ok = allocated(arena_keep(&commit->arena, &commit->signature), error) &&
             commit_describe(commit, query_bytes(&query, 3), query_bytes(&query, 4), error);
    }
    if (!query_end(&query, ok, error))
        return false;
    if (detail == WITHOUT_CHANGES)
        return true;
    query = query_start(
        database,
        "SELECT (SELECT CASE WHEN action != 2 THEN path END FROM changes"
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
        " WHERE c.file = f.file AND c.action != 2 AND c.version ="
        " (SELECT max(version) FROM changes WHERE file = f.file AND version <= ?) ORDER BY f.file",
        VALUES(number_value(version)));
    return read_changes(&query, listing, error);
}

/* The columns are the author, and then those of `changes`. */
static bool read_step(Query *query, Steps *steps, Error *error)
{
    Step step = {.version = (size_t)query_number(query, 1 + COLUMN_VERSION),
                 .action = (FileAction)query_number(query, 1 + COLUMN_ACTION),
                 .digest = digest_from(query_bytes(query, 1 + COLUMN_DIGEST)),
                 .traits = traits_from(query_number(query, 1 + COLUMN_TRAITS))};
    Slice author = query_bytes(query, 0), stored;
    steps->steps.count -= steps->steps.count && ARRAY_LAST(&steps->steps).action == FILE_REMOVED;
    if (!keep_cell(query, 1 + COLUMN_OPERATIONS, &steps->arena, &stored, error) ||
        !keep_cell(query, 1 + COLUMN_LINEAGE, &steps->arena, &step.lineage, error) ||
        !allocated(arena_keep(&steps->arena, &author) && ARRAY_PUSH(&steps->steps, step), error))
        return false;
    ARRAY_LAST(&steps->steps).author = author.data;
    if (step.action != FILE_EDITED || delta_decode(stored, &ARRAY_LAST(&steps->steps).delta, error))
        return true;
    return error->kind != ERROR_MEMORY &&
           FAIL_DAMAGED(query->database, "a version's operations cannot be read", error);
}

bool repository_steps(Repository *repository, size_t file, Span range, Steps *steps, Error *error)
{
    Query query = query_start(
        &repository->database,
        "SELECT author, changes.* FROM changes CROSS JOIN versions"
        " WHERE file = ? AND version > ? AND version <= ? AND number = version ORDER BY version",
        VALUES(number_value(file), number_value(range.start), number_value(range.end)));
    bool ok = true;
    while (ok && query_next(&query))
        ok = read_step(&query, steps, error);
    return query_end(&query, ok, error);
}

void steps_free(Steps *steps)
{
    EACH (step, &steps->steps)
        ARRAY_FREE(&step->delta);
    ARRAY_FREE(&steps->steps);
    arena_free(&steps->arena);
}

/* On a rope, so that each costs what it changed and not the size of the file. */
bool steps_undo(const Steps *steps, Span range, Buffer *content, Error *error)
{
    Rope rope;
    Buffer older = {0};
    bool ok = rope_init(&rope, buffer_slice(content), '\n');
    for (size_t i = range.end; i-- > range.start;) {
        /* Earlier operations are undone first, so each offset of the older version holds. */
        EACH (operation, &steps->steps.items[i].delta) {
            const Span span = {operation->at, operation->at + operation->inserted.size};
            ok = ok &&
                 (span.end > rope_size(&rope) || rope_replace(&rope, span, operation->removed));
        }
    }
    if (ok)
        rope_read(&rope, (Span){0, rope_size(&rope)}, &older);
    rope_free(&rope);
    buffer_move(content, &older);
    return allocated(ok && !content->failed, error);
}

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
    const bool ok = repository_steps(repository, file, range, &steps, error) &&
                    steps_undo(&steps, (Span){0, steps.steps.count}, content, error);
    steps_free(&steps);
    return ok && (digest_equal(digest_of(buffer_slice(content)), wanted) ||
                  FAIL_DAMAGED(&repository->database, "a rebuilt version does not match its digest",
                               error));
}

bool repository_content(Repository *repository, size_t file, size_t version, Buffer *content,
                        Error *error)
{
    /* A commit may meanwhile drop the whole content that the rebuilding starts from. */
    return database_begin(&repository->database, FOR_READING, error) &&
           database_end(&repository->database, rebuild(repository, file, version, content, error),
                        error);
}
