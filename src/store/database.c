#include "src/store/database.h"

#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/platform.h"
#include "src/system/saving.h"

#include <assert.h>
#include <errno.h>
#include <sqlite3.h>
#include <stdio.h>
#include <unistd.h>

enum {
    LONGEST_WAIT_MS = 60000, /* for another program's transaction */
    WAIT_STEP_MS = 2,
    PRIMARY_CODE = 0xFF, /* the bits of a result without SQLite's extended code */
    PRAGMAS_SIZE = 96,   /* room for two pragmas with their numbers */
    FEW_PAGES = 200,     /* a file of no more is cheap to compact at every commit */
};

typedef struct CachedStatement {
    const char *sql;
    sqlite3_stmt *statement;
} CachedStatement;

void database_set_damaged(const Database *database, const char *how, Error *error)
{
    error_set(error, ERROR_DAMAGED, "%s: the %s is damaged (%s); restore it from a backup",
              database->path, database->kind->name, how);
}

static bool report(const Database *database, int status, Error *error)
{
    const char *path = database->path, *name = database->kind->name;
    const int cause = database->handle ? sqlite3_system_errno(database->handle) : 0;
    switch (status & PRIMARY_CODE) {
    case SQLITE_NOMEM:
        return out_of_memory(error);
    case SQLITE_NOTADB:
        return FAIL(error, "%s: this is not a pleach %s", path, name);
    case SQLITE_CORRUPT:
    case SQLITE_ERROR:
    case SQLITE_CONSTRAINT:
    case SQLITE_MISMATCH:
        return FAIL_DAMAGED(database, sqlite3_errmsg(database->handle), error);
    case SQLITE_BUSY:
        return FAIL(error, "%s: another program keeps the %s locked; try again", path, name);
    case SQLITE_READONLY:
        return FAIL(error, "%s: the %s, or its folder, is read-only", path, name);
    default:
        return FAIL(error, "%s: cannot use the %s: %s%s%s", path, name, sqlite3_errstr(status),
                    cause ? ": " : "", cause ? strerror(cause) : "");
    }
}

/* SQLite's own back-off grows to 100 ms, which starves a writer among many. */
static int wait_while_busy(void *unused, int tries)
{
    (void)unused;
    (void)sqlite3_sleep(WAIT_STEP_MS);
    return tries < LONGEST_WAIT_MS / WAIT_STEP_MS;
}

/* Sets a new connection up, unless opening it ended with another `status` than SQLITE_OK. */
static bool configure(Database *database, int status, Error *error)
{
    /* Each of these is off because the file may come from anyone. */
    static const int switched_off[] = {SQLITE_DBCONFIG_ENABLE_TRIGGER, SQLITE_DBCONFIG_ENABLE_VIEW,
                                       SQLITE_DBCONFIG_TRUSTED_SCHEMA};
    for (size_t i = 0; status == SQLITE_OK && i < COUNT_OF(switched_off); i++)
        status = sqlite3_db_config(database->handle, switched_off[i], 0, NULL);
    if (status == SQLITE_OK)
        status = sqlite3_db_config(database->handle, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    if (status == SQLITE_OK)
        status = sqlite3_busy_handler(database->handle, wait_while_busy, NULL);
    if (status != SQLITE_OK)
        return report(database, status, error);
    return database_script(
        database,
        "PRAGMA cell_size_check = ON; PRAGMA synchronous = EXTRA;"
        "PRAGMA secure_delete = OFF; PRAGMA temp_store = MEMORY; PRAGMA cache_spill = 2000",
        error);
}

static void forget_statements(Database *database)
{
    EACH (cached, &database->statements)
        (void)sqlite3_finalize(cached->statement);
    ARRAY_FREE(&database->statements);
}

static bool connect_to(Database *database, const char *path, const StoreKind *kind, int flags,
                       Error *error)
{
    Buffer name = {0};
    *database = (Database){.kind = kind};
    /* With a folder before it, no name is taken for a URI or for :memory:. */
    buffer_printf(&name, "%s%s", *path == '/' ? "" : "./", path);
    int status = SQLITE_NOMEM;
    if (!name.failed && string_assign(&database->path, path))
        status = sqlite3_open_v2(name.data, &database->handle, flags | SQLITE_OPEN_NOMUTEX, NULL);
    buffer_free(&name);
    return configure(database, status, error);
}

static bool bring_up_to_date(Database *database, Error *error)
{
    char stamp[PRAGMAS_SIZE];
    (void)snprintf(stamp, sizeof stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d",
                   database->kind->application_id, database->kind->format);
    return database_script(database, database->kind->upgrade, error) &&
           database_script(database, stamp, error);
}

bool database_is_current(Database *database, bool *is_current, Error *error)
{
    uint64_t format = 0;
    const bool ok = database_number(database, "PRAGMA user_version", NULL, &format, error);
    *is_current = format >= (uint64_t)database->kind->format;
    return ok;
}

bool database_upgrade(Database *database, Error *error)
{
    bool is_current = false;
    return database_is_current(database, &is_current, error) &&
           (is_current || bring_up_to_date(database, error));
}

/* Closes the file, and goes on with a copy of it in memory. */
static bool copy_to_memory(Database *database, Error *error)
{
    sqlite3 *copy = NULL;
    int status = sqlite3_open_v2(":memory:", &copy, SQLITE_OPEN_READWRITE, NULL);
    sqlite3_backup *backup =
        status == SQLITE_OK ? sqlite3_backup_init(copy, "main", database->handle, "main") : NULL;
    if (backup)
        (void)sqlite3_backup_step(backup, -1);
    status = backup ? sqlite3_backup_finish(backup) : SQLITE_NOMEM;
    forget_statements(database);
    (void)sqlite3_close(database->handle);
    database->handle = copy;
    return configure(database, status, error);
}

/* A file that cannot be written is upgraded in memory, and stays read-only. */
static bool upgrade(Database *database, Error *error)
{
    char folder[PATH_MAX];
    const bool is_read_only = sqlite3_db_readonly(database->handle, "main") ||
                              access(path_parent(database->path, folder), W_OK) != 0;
    return (!is_read_only || copy_to_memory(database, error)) &&
           database_begin(database, FOR_WRITING, error) &&
           database_end(database, database_upgrade(database, error), error) &&
           (!is_read_only || database_script(database, "PRAGMA query_only = ON", error));
}

bool database_create(Database *database, const char *path, const StoreKind *kind, Error *error)
{
    char layout[PRAGMAS_SIZE];
    (void)snprintf(layout, sizeof layout, "PRAGMA page_size = %d; PRAGMA auto_vacuum = INCREMENTAL",
                   kind->page_size);
    return connect_to(database, path, kind, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, error) &&
           database_script(database, layout, error) &&
           database_begin(database, FOR_WRITING, error) &&
           database_end(database,
                        database_script(database, kind->schema, error) &&
                            bring_up_to_date(database, error),
                        error);
}

bool database_open(Database *database, const char *path, const StoreKind *kind, Error *error)
{
    struct stat status;
    uint64_t application = 0, format = 0;
    *database = (Database){0};
    if (stat(path, &status) != 0)
        return FAIL(error, "%s: cannot open the %s: %s", path, kind->name, strerror(errno));
    if (S_ISREG(status.st_mode) &&
        (!connect_to(database, path, kind, SQLITE_OPEN_READWRITE, error) ||
         !database_number(database, "PRAGMA application_id", NULL, &application, error) ||
         !database_number(database, "PRAGMA user_version", NULL, &format, error)))
        return false;
    if (application != (uint64_t)kind->application_id || format == 0)
        return FAIL(error, "%s: this is not a pleach %s", path, kind->name);
    if (format < (uint64_t)kind->format)
        return kind->is_shared || upgrade(database, error);
    return format == (uint64_t)kind->format || FAIL(error,
                                                    "%s: this %s has format version %d, and this "
                                                    "pleach reads up to %d; install a newer pleach",
                                                    path, kind->name, (int)format, kind->format);
}

void database_close(Database *database)
{
    forget_statements(database);
    (void)sqlite3_close(database->handle);
    free(database->path);
    *database = (Database){0};
}

bool database_script(Database *database, const char *sql, Error *error)
{
    const int status = sqlite3_exec(database->handle, sql, NULL, NULL, NULL);
    return status == SQLITE_OK || report(database, status, error);
}

/* SQLite would give the journal this user's group, and after a crash no colleague could read it to
 * roll back. Under the write lock, a journal that is there holds nothing to roll back. */
static void share_journal(const Database *database)
{
    struct stat status;
    Error ignored;
    const char *path = sqlite3_db_filename(database->handle, "main");
    if (database->kind->is_shared && stat(path, &status) == 0 && (status.st_mode & S_IWGRP) &&
        status.st_gid != getegid() && file_remove(sqlite3_filename_journal(path), &ignored))
        (void)file_create(sqlite3_filename_journal(path), slice_of(""), path, CACHED, &ignored);
}

bool database_begin(Database *database, Intent intent, Error *error)
{
    if (!database_script(database, intent == FOR_WRITING ? "BEGIN IMMEDIATE" : "BEGIN", error))
        return false;
    database->is_writing = intent == FOR_WRITING;
    if (database->is_writing)
        share_journal(database);
    return true;
}

/* Giving back free pages moves others into their place, so a large file waits until a third of it
 * is free. */
static bool shrink(Database *database, Error *error)
{
    uint64_t pages = 0, unused = 0;
    if (sqlite3_txn_state(database->handle, "main") != SQLITE_TXN_WRITE)
        return true;
    if (!database_number(database, "PRAGMA page_count", NULL, &pages, error) ||
        !database_number(database, "PRAGMA freelist_count", NULL, &unused, error))
        return false;
    const bool is_worth_it = unused && (pages <= FEW_PAGES || unused >= pages / 3);
    return !is_worth_it || database_script(database, "PRAGMA incremental_vacuum", error);
}

bool database_end(Database *database, bool ok, Error *error)
{
    ok = ok && shrink(database, error) && database_script(database, "COMMIT", error);
    /* If even this fails, closing the database or opening it next rolls back. */
    if (!ok && !sqlite3_get_autocommit(database->handle))
        (void)sqlite3_exec(database->handle, "ROLLBACK", NULL, NULL, NULL);
    database->is_writing = false;
    return ok;
}

static int prepare(Database *database, const char *sql, sqlite3_stmt **statement)
{
    EACH (cached, &database->statements) {
        if (cached->sql == sql) {
            *statement = cached->statement;
            return SQLITE_OK;
        }
    }
    const int status = sqlite3_prepare_v2(database->handle, sql, -1, statement, NULL);
    if (status != SQLITE_OK ||
        ARRAY_PUSH(&database->statements, (CachedStatement){sql, *statement}))
        return status;
    (void)sqlite3_finalize(*statement);
    *statement = NULL;
    return SQLITE_NOMEM;
}

static int bind_value(sqlite3_stmt *statement, int parameter, Value value)
{
    const Slice bytes = value.bytes;
    if (value.type == VALUE_NUMBER)
        return sqlite3_bind_int64(statement, parameter, (sqlite3_int64)value.number);
    if (value.type == VALUE_TEXT)
        return sqlite3_bind_text64(statement, parameter, bytes.data, bytes.size, SQLITE_STATIC,
                                   SQLITE_UTF8);
    return sqlite3_bind_blob64(statement, parameter, bytes.data, bytes.size, SQLITE_STATIC);
}

Query query_start(Database *database, const char *sql, const Value *values)
{
    Query query = {.database = database};
    int count = 0;
    query.status = prepare(database, sql, &query.statement);
    assert(query.status != SQLITE_OK || !sqlite3_stmt_busy(query.statement));
    for (; query.status == SQLITE_OK && values && values[count].type != VALUE_END; count++)
        query.status = bind_value(query.statement, count + 1, values[count]);
    /* A parameter left out would keep the dangling value of the statement's last use. */
    assert(query.status != SQLITE_OK || count == sqlite3_bind_parameter_count(query.statement));
    return query;
}

bool query_next(Query *query)
{
    if (query->status == SQLITE_OK || query->status == SQLITE_ROW)
        query->status = sqlite3_step(query->statement);
    return query->status == SQLITE_ROW;
}

bool query_end(Query *query, bool ok, Error *error)
{
    if (query->status != SQLITE_OK && query->status != SQLITE_ROW && query->status != SQLITE_DONE)
        ok = report(query->database, query->status, error);
    (void)sqlite3_reset(query->statement);
    return ok;
}

uint64_t query_number(const Query *query, int column)
{
    return column < sqlite3_column_count(query->statement)
               ? (uint64_t)sqlite3_column_int64(query->statement, column)
               : 0;
}

const char *query_text(Query *query, int column)
{
    const bool is_null = sqlite3_column_type(query->statement, column) == SQLITE_NULL;
    const char *text = (const char *)sqlite3_column_text(query->statement, column);
    if (!text && !is_null)
        query->status = SQLITE_NOMEM;
    return text;
}

Slice query_bytes(Query *query, int column)
{
    if (column >= sqlite3_column_count(query->statement))
        return slice_of("");
    const char *data = sqlite3_column_blob(query->statement, column);
    if (!data && sqlite3_errcode(query->database->handle) == SQLITE_NOMEM)
        query->status = SQLITE_NOMEM;
    return data ? (Slice){data, (size_t)sqlite3_column_bytes(query->statement, column)}
                : slice_of("");
}

bool database_number(Database *database, const char *sql, const Value *values, uint64_t *number,
                     Error *error)
{
    Query query = query_start(database, sql, values);
    *number = query_next(&query) ? query_number(&query, 0) : 0;
    return query_end(&query, true, error);
}

bool database_run(Database *database, const char *sql, const Value *values, Error *error)
{
    Query query = query_start(database, sql, values);
    (void)query_next(&query);
    return query_end(&query, true, error);
}

bool database_random_token(uint64_t *token, Error *error)
{
    if (!platform_random(token, sizeof *token))
        return FAIL_SYSTEM(error, "pleach", "get a random number");
    *token |= 1;
    return true;
}
