/* SQLite as the repository, the workspace and a peer's state use it: a rollback journal, durable
 * commits, and no trust in the file. */
#ifndef PLEACH_STORE_DATABASE_H
#define PLEACH_STORE_DATABASE_H

#include "model/support/array.h"
#include "model/support/error.h"

/* What tells one kind of store from the others, and makes its tables. */
typedef struct {
    const char *name; /* for messages, as "repository" */
    int32_t application_id;
    int32_t format;      /* the newest; SQLite's user_version */
    int page_size;       /* large pages save system calls, small ones room */
    const char *schema;  /* SQL that makes format 1 */
    const char *upgrade; /* SQL that leads from there to `format` */
    /* Other users have it too, perhaps with an older pleach, so it keeps its format until
     * database_upgrade. */
    bool is_shared;
} StoreKind;

/* All zeros is a closed database. */
typedef struct {
    struct sqlite3 *handle;
    const StoreKind *kind;
    char *path;
    ARRAY(struct CachedStatement) statements;
    bool is_writing; /* between database_begin(FOR_WRITING) and database_end, for assertions */
} Database;

static inline bool database_is_open(const Database *database)
{
    return database->handle != NULL;
}

/* Makes the tables in an empty or missing file. Close it whether or not this succeeds. */
bool database_create(Database *database, const char *path, const StoreKind *kind, Error *error);
/* Upgrades an older format, unless the store is shared. Fails on other files, and on newer formats.
 * Close it whether or not this succeeds. */
bool database_open(Database *database, const char *path, const StoreKind *kind, Error *error);
void database_close(Database *database);

/* Whether the file has the newest format, and so all tables. */
bool database_is_current(Database *database, bool *is_current, Error *error);
/* Inside a transaction: brings an older format up to date. */
bool database_upgrade(Database *database, Error *error);

typedef enum { FOR_READING, FOR_WRITING } Intent;

/* A writer waits for other writers, for up to a minute. database_end commits if `ok`, else rolls
 * back, and is true only if it has committed. */
bool database_begin(Database *database, Intent intent, Error *error);
bool database_end(Database *database, bool ok, Error *error);

/* Reports that the store contradicts itself. */
void database_set_damaged(const Database *database, const char *how, Error *error);
#define FAIL_DAMAGED(database, how, error) (database_set_damaged(database, how, error), false)

/* A parameter of a statement; its bytes are borrowed until the query ends. */
typedef struct {
    enum { VALUE_END, VALUE_NUMBER, VALUE_TEXT, VALUE_BYTES } type;
    uint64_t number;
    Slice bytes;
} Value;

static inline Value number_value(uint64_t number)
{
    return (Value){VALUE_NUMBER, number, {0}};
}

/* NULL gives SQL's NULL. */
static inline Value text_value(const char *text)
{
    return (Value){VALUE_TEXT, 0, {text, text ? strlen(text) : 0}};
}

static inline Value bytes_value(Slice bytes)
{
    return (Value){VALUE_BYTES, 0, {bytes.data ? bytes.data : "", bytes.size}};
}

/* One value for each parameter of a statement. */
#define VALUES(...) ((const Value[]){__VA_ARGS__, {0}})

/* A failure anywhere on the way makes query_next false, and query_end reports it. */
typedef struct {
    Database *database;
    struct sqlite3_stmt *statement;
    int status;
} Query;

/* `sql` must be a string constant, whose address names its compiled form, and not be running
 * already. `values` is NULL if it has no parameters. Every query needs its query_end. */
Query query_start(Database *database, const char *sql, const Value *values);
bool query_next(Query *query);
/* Ends the query. True if both it and the caller's own work, `ok`, went well. */
bool query_end(Query *query, bool ok, Error *error);

/* Columns of the current row; the bytes last until the next one. A NULL text is NULL, and a column
 * that an older format lacks is 0 and has no bytes. */
uint64_t query_number(const Query *query, int column);
const char *query_text(Query *query, int column);
Slice query_bytes(Query *query, int column);

/* One statement that gives no rows. */
bool database_run(Database *database, const char *sql, const Value *values, Error *error);
/* The first column of the first row; 0 if there is none. */
bool database_number(Database *database, const char *sql, const Value *values, uint64_t *number,
                     Error *error);
/* Several statements without parameters. */
bool database_script(Database *database, const char *sql, Error *error);

/* A random number that is not 0. */
bool database_random_token(uint64_t *token, Error *error);

#endif
