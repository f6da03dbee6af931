/* The steps of appending:
 *
 * 1. repository_begin takes the write lock, and upgrades an older format.
 * 2. repository_append makes sure that the version is the next one, and frees the paths of all the
 *    files that it changes.
 * 3. For each file it then takes the newest content out of the store, applies the delta, carries
 *    the claims over, compares the digest, and writes the row of the change. The content stays in
 *    memory for the versions that follow.
 * 4. repository_end stores those contents as snapshots, and commits.
 *
 * Between 3 and 4 a file may have no stored content at all. That is safe because all four steps are
 * one SQLite transaction with a synced rollback journal: no reader sees the middle, and after a
 * crash at any point before the commit, whoever opens the file next rolls back to before 1. Of two
 * who offer the same number, the lock makes one wait, and 2 then refuses it. */
#include "src/store/append.h"

#include "src/store/claims.h"
#include "src/store/schema.h"

#include <assert.h>

enum {
    /* A file's chain is the cost of its deltas since its last snapshot, in bytes. Once that passes
     * the file's size and this, a snapshot stays, which bounds the work of rebuilding a version. */
    LEAST_CHAIN = 1 << 20,
    COST_OF_A_STEP = 256, /* beside its delta, for reading its row */
    /* Beyond these the open files are stored, to bound memory and the search among them. */
    MOST_OPEN_BYTES = 256 << 20,
    MOST_OPEN_FILES = 64,
};

/* A file's newest content, not yet stored. Many versions of it then cost one compression. */
typedef struct OpenFile {
    size_t file, version;
    Digest digest;
    Buffer content;
} OpenFile;

static bool store_snapshot(Repository *repository, const OpenFile *open, Error *error)
{
    Database *database = &repository->database;
    return contents_put(database, buffer_slice(&open->content), open->digest, PACK_SMALL, error) &&
           database_run(database, "UPDATE changes SET whole = 1 WHERE file = ? AND version = ?",
                        VALUES(number_value(open->file), number_value(open->version)), error);
}

/* Frees the open files, and if `ok` stores them first. */
static bool close_files(Repository *repository, bool ok, Error *error)
{
    const bool had_any = repository->open_files.count > 0;
    EACH (open, &repository->open_files) {
        ok = ok && store_snapshot(repository, open, error);
        buffer_free(&open->content);
    }
    ARRAY_FREE(&repository->open_files);
    return ok && (!had_any || contents_sweep(&repository->database, error));
}

static OpenFile *new_open_file(Repository *repository, size_t file, Error *error)
{
    size_t bytes = 0;
    EACH (open, &repository->open_files)
        bytes += open->content.size;
    if ((bytes > MOST_OPEN_BYTES || repository->open_files.count == MOST_OPEN_FILES) &&
        !close_files(repository, true, error))
        return NULL;
    return allocated(ARRAY_PUSH(&repository->open_files, (OpenFile){.file = file}), error)
               ? &ARRAY_LAST(&repository->open_files)
               : NULL;
}

/* Takes a file's newest content out of the store; closing it puts the then newest one back. */
static OpenFile *open_file(Repository *repository, size_t file, Error *error)
{
    Database *database = &repository->database;
    EACH (open, &repository->open_files)
        if (open->file == file)
            return open;
    OpenFile *open = new_open_file(repository, file, error);
    if (!open)
        return NULL;
    Query query =
        query_start(database,
                    "SELECT version, digest FROM changes WHERE file = ? AND action != " SQL_REMOVED
                    " ORDER BY version DESC LIMIT 1",
                    VALUES(number_value(file)));
    if (query_next(&query)) {
        open->version = (size_t)query_number(&query, 0);
        open->digest = digest_from(query_bytes(&query, 1));
    }
    const bool ok =
        query_end(&query, true, error) &&
        contents_get(database, open->digest, &open->content, error) &&
        database_run(database, "UPDATE changes SET whole = 0 WHERE file = ? AND version = ?",
                     VALUES(number_value(file), number_value(open->version)), error) &&
        database_run(database,
                     "DELETE FROM contents WHERE digest = ?1 AND NOT EXISTS"
                     " (SELECT 1 FROM changes WHERE whole AND digest = ?1)",
                     VALUES(digest_value(&open->digest)), error);
    return ok ? open : NULL;
}

static bool apply_edit(Repository *repository, OpenFile *open, const Commit *commit,
                       const FileChange *change, AppendCheck check, uint64_t *chain, Error *error)
{
    Delta delta = {0};
    Lineage lineage = {0};
    Buffer newer = {0};
    *chain += change->payload.size + COST_OF_A_STEP;
    const bool is_snapshot = *chain > max_size(open->content.size, LEAST_CHAIN);
    const bool ok = (!is_snapshot || store_snapshot(repository, open, error)) &&
                    lineage_read(change->lineage, &lineage, error) &&
                    delta_decode(change->payload, &delta, error) &&
                    delta_apply(&delta, buffer_slice(&open->content), &newer, error) &&
                    (check == CHECK_COPY ||
                     claims_follow(repository, commit, change,
                                   (Slice[]){buffer_slice(&open->content), buffer_slice(&newer)},
                                   &lineage, error));
    if (is_snapshot)
        *chain = 0;
    ARRAY_FREE(&delta);
    lineage_free(&lineage);
    buffer_move(&open->content, &newer);
    return ok;
}

static bool check_content(const OpenFile *open, const FileChange *change, AppendCheck check,
                          Error *error)
{
    const Slice content = buffer_slice(&open->content);
    if (content.size > MAX_FILE_SIZE || !digest_equal(digest_of(content), change->digest))
        return FAIL(error, "its operations do not give the content that it claims");
    Source source = {0};
    bool ok = check != CHECK_EVERYTHING || change->traits.is_suspect ||
              source_load_part(&source, content, change->path, error);
    if (ok && source.format == FORMAT_LINES)
        ok = FAIL(error, "it is not well-formed: %s", source.fault.message);
    source_free(&source);
    return ok;
}

static bool append_content(Repository *repository, const Commit *commit, const FileChange *change,
                           AppendCheck check, uint64_t *chain, Error *error)
{
    const bool is_new = change->action == FILE_ADDED;
    OpenFile *open = is_new ? new_open_file(repository, change->file, error)
                            : open_file(repository, change->file, error);
    if (!open)
        return false;
    const bool has_content =
        is_new ? buffer_assign(&open->content, change->payload, error)
               : apply_edit(repository, open, commit, change, check, chain, error);
    if (!has_content)
        return false;
    open->version = commit->number;
    open->digest = change->digest;
    return check_content(open, change, check, error);
}

/* Frees the path of a file that the commit changes, so that files can swap names. */
static bool release_path(Database *database, const FileChange *change, Error *error)
{
    enum { NEVER_THERE = 0, WITHOUT_PATH = 1 }; /* removed, or named twice by this commit */
    uint64_t state = NEVER_THERE;
    if (!database_number(database, "SELECT 1 + (path IS NOT NULL) FROM files WHERE file = ?",
                         VALUES(number_value(change->file)), &state, error))
        return false;
    if (!paths_is_safe(change->path))
        return FAIL(error, "that path may not be versioned");
    const bool is_in_range =
        change->action <= FILE_REMOVED && change->file && change->file < INT32_MAX;
    const bool fits =
        change->action == FILE_ADDED
            ? state == NEVER_THERE
            : state != NEVER_THERE && (change->action == FILE_EDITED || state != WITHOUT_PATH);
    if (!is_in_range || !fits)
        return FAIL(error, "the change does not fit the files of the version before");
    return change->action == FILE_ADDED
               ? database_run(database, "INSERT INTO files VALUES (?, NULL, 0, 0)",
                              VALUES(number_value(change->file)), error)
               : database_run(database, "UPDATE files SET path = NULL WHERE file = ?",
                              VALUES(number_value(change->file)), error);
}

/* No other file may have the path, lie below it, or be one of its folders. */
static bool check_path_is_free(Database *database, const char *path, Error *error)
{
    uint64_t is_taken = 0;
    bool ok = database_number(database, "SELECT 1 FROM files WHERE path = ?1 OR " SQL_IS_IN_FOLDER,
                              VALUES(text_value(path)), &is_taken, error);
    for (const char *slash = path; ok && !is_taken && (slash = strchr(slash + 1, '/'));) {
        const Value folder = {VALUE_TEXT, 0, {path, (size_t)(slash - path)}};
        ok = database_number(database, "SELECT 1 FROM files WHERE path = ?", VALUES(folder),
                             &is_taken, error);
    }
    return ok && (!is_taken || FAIL(error, "another file or folder has that name"));
}

static bool insert_change(Database *database, size_t version, const FileChange *change,
                          Error *error)
{
    const Value file = number_value(change->file);
    const bool is_edit = change->action == FILE_EDITED;
    const Digest digest = change->action == FILE_REMOVED ? (Digest){{0}} : change->digest;
    uint64_t earlier = 0;
    if (!database_number(database,
                         "SELECT traits FROM changes WHERE file = ? ORDER BY version DESC LIMIT 1",
                         VALUES(file), &earlier, error))
        return false;
    FileTraits traits = change->traits;
    traits.is_suspect |= traits_from(earlier).is_suspect;
    Buffer operations = {0}, lineage = {0};
    const bool ok =
        contents_pack(database, is_edit ? change->payload : slice_of(""), &operations, error) &&
        contents_pack(database, is_edit ? change->lineage : slice_of(""), &lineage, error) &&
        database_run(database, "INSERT INTO changes VALUES (?, ?, ?, ?, ?, 0, ?, ?, ?)",
                     VALUES(file, number_value(version), number_value(change->action),
                            text_value(change->path), digest_value(&digest),
                            bytes_value(buffer_slice(&operations)),
                            bytes_value(buffer_slice(&lineage)),
                            number_value(traits_number(traits))),
                     error);
    buffer_free(&operations);
    buffer_free(&lineage);
    return ok;
}

static bool append_change(Repository *repository, const Commit *commit, const FileChange *change,
                          AppendCheck check, Error *error)
{
    Database *database = &repository->database;
    const Value file = number_value(change->file);
    const bool stays = change->action != FILE_REMOVED;
    uint64_t chain = 0;
    bool ok = database_number(database, "SELECT chain FROM files WHERE file = ?", VALUES(file),
                              &chain, error);
    if (stays)
        ok = ok && check_path_is_free(database, change->path, error) &&
             append_content(repository, commit, change, check, &chain, error);
    else if (check != CHECK_COPY)
        ok = ok && claims_follow(repository, commit, change, NULL, NULL, error);
    return ok && insert_change(database, commit->number, change, error) &&
           database_run(database,
                        "UPDATE files SET path = ?, version = ?, chain = ? WHERE file = ?",
                        VALUES(text_value(stays ? change->path : NULL),
                               number_value(commit->number), number_value(chain), file),
                        error);
}

static bool fail_for(const FileChange *change, Error *error)
{
    error_prefix(error, "%s: cannot be committed: ", change->path);
    return false;
}

bool repository_refuse_behind(size_t head, Error *error)
{
    return REFUSE(error,
                  "this workspace is behind the repository, which is at version %zu; run pleach "
                  "update, then commit again",
                  head);
}

bool repository_begin(Repository *repository, Error *error)
{
    assert(!repository->open_files.count);
    Database *database = &repository->database;
    return database_begin(database, FOR_WRITING, error) &&
           (database_upgrade(database, error) || database_end(database, false, error));
}

bool repository_append(Repository *repository, const Commit *commit, AppendCheck check,
                       Error *error)
{
    assert(repository->database.is_writing);
    size_t head = 0;
    if (!repository_head(repository, &head, error))
        return false;
    if (commit->number != head + 1)
        return repository_refuse_behind(head, error);
    if (!database_run(&repository->database, "INSERT INTO versions VALUES (?, ?, ?, ?, ?, ?)",
                      VALUES(number_value(commit->number), number_value(commit->token),
                             number_value(commit->time), text_value(commit->author),
                             text_value(commit->message), bytes_value(commit->signature)),
                      error))
        return false;
    EACH (change, &commit->changes)
        if (!release_path(&repository->database, change, error))
            return fail_for(change, error);
    EACH (change, &commit->changes)
        if (!append_change(repository, commit, change, check, error))
            return fail_for(change, error);
    return true;
}

bool repository_end(Repository *repository, bool ok, Error *error)
{
    return database_end(&repository->database, close_files(repository, ok, error), error);
}
