#include "src/workspace/schema.h"

#include "src/store/contents.h"

/* The undo log holds copies of these two tables. */
#define FILE_COLUMNS                                                                               \
    "(id INTEGER PRIMARY KEY, file INTEGER NOT NULL, path TEXT, base_path TEXT,"                   \
    " reference BLOB NOT NULL, stamp INTEGER NOT NULL, recorded BLOB);"
#define PIN_COLUMNS                                                                                \
    "(id INTEGER NOT NULL, kind INTEGER NOT NULL, in_reference INTEGER NOT NULL,"                  \
    " start INTEGER NOT NULL);"

static const char FORMAT_1[] =
    "CREATE TABLE about(location TEXT, nearby TEXT, identity INTEGER, version INTEGER,"
    " version_token INTEGER, commit_token INTEGER, generation INTEGER);"
    "INSERT INTO about VALUES ('', NULL, 0, 0, 0, 0, 0);"
    "CREATE TABLE files" FILE_COLUMNS "CREATE TABLE pins" PIN_COLUMNS
    "CREATE TABLE pending(number INTEGER PRIMARY KEY, path TEXT NOT NULL, before BLOB NOT NULL,"
    " after BLOB NOT NULL);"
    "CREATE TABLE set_aside(id INTEGER PRIMARY KEY AUTOINCREMENT, kind INTEGER NOT NULL,"
    " file INTEGER NOT NULL, path TEXT NOT NULL, node TEXT NOT NULL, description TEXT NOT NULL,"
    " cause TEXT NOT NULL, author TEXT NOT NULL, version INTEGER NOT NULL, result BLOB NOT NULL,"
    " alternative BLOB NOT NULL);"
    "CREATE TABLE undo(version INTEGER, version_token INTEGER, last_set_aside INTEGER);"
    "CREATE TABLE undo_files" FILE_COLUMNS "CREATE TABLE undo_pins" PIN_COLUMNS
    "CREATE TABLE undo_paths(path TEXT NOT NULL, before BLOB NOT NULL, after BLOB NOT "
    "NULL);" CONTENTS_SCHEMA;

static const char TO_FORMAT_2[] =
    "ALTER TABLE pending ADD access INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE undo ADD own_set_aside INTEGER;"
    "UPDATE undo SET own_set_aside = (SELECT max(id) FROM set_aside);"
    "ALTER TABLE undo_paths ADD unrevised BLOB NOT NULL DEFAULT x'';"
    "ALTER TABLE undo_paths ADD mode INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE set_aside ADD merge INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE set_aside ADD loss INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE set_aside ADD mode INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE set_aside ADD origin INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE set_aside ADD lineage BLOB;"
    "ALTER TABLE files ADD lineage BLOB; ALTER TABLE undo_files ADD lineage BLOB;"
    "ALTER TABLE undo_paths ADD lineage BLOB;"
    "ALTER TABLE files ADD traits INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE undo_files ADD traits INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE pending ADD kind INTEGER NOT NULL DEFAULT 0;" CONTENTS_UPGRADE
    "CREATE TABLE kept(path TEXT PRIMARY KEY) WITHOUT ROWID;"
    "CREATE TABLE merges(id INTEGER PRIMARY KEY, local BLOB NOT NULL, remote BLOB NOT NULL,"
    " base BLOB NOT NULL, recipe BLOB NOT NULL, restored BLOB NOT NULL);";

const StoreKind WORKSPACE_KIND = {.name = "workspace",
                                  .application_id = 0x504C5753, /* PLWS */
                                  .format = 2,
                                  .page_size = 4096,
                                  .schema = FORMAT_1,
                                  .upgrade = TO_FORMAT_2};

/* Every column that names a content must be here, or that content is lost. A cell has the digest
 * after its first byte; one that holds its value inline only adds bytes that name nothing. */
#define DIGESTS_IN_USE                                                                             \
    "SELECT reference FROM files"                                                                  \
    " UNION ALL SELECT substr(recorded, 2) FROM files WHERE length(recorded) > 1"                  \
    " UNION ALL SELECT substr(lineage, 2) FROM files WHERE length(lineage) > 1"                    \
    " UNION ALL SELECT reference FROM undo_files"                                                  \
    " UNION ALL SELECT substr(recorded, 2) FROM undo_files WHERE length(recorded) > 1"             \
    " UNION ALL SELECT substr(lineage, 2) FROM undo_files WHERE length(lineage) > 1"               \
    " UNION ALL SELECT before FROM undo_paths UNION ALL SELECT after FROM undo_paths"              \
    " UNION ALL SELECT unrevised FROM undo_paths"                                                  \
    " UNION ALL SELECT substr(lineage, 2) FROM undo_paths WHERE length(lineage) > 1"               \
    " UNION ALL SELECT result FROM set_aside"                                                      \
    " UNION ALL SELECT substr(alternative, 2) FROM set_aside WHERE length(alternative) > 1"        \
    " UNION ALL SELECT substr(lineage, 2) FROM set_aside WHERE length(lineage) > 1"                \
    " UNION ALL SELECT local FROM merges UNION ALL SELECT remote FROM merges"                      \
    " UNION ALL SELECT base FROM merges UNION ALL SELECT substr(recipe, 2) FROM merges"

bool schema_collect_garbage(Database *database, Error *error)
{
    uint64_t contents_deleted = 0;
    return database_script(database,
                           "DELETE FROM pins WHERE id NOT IN (SELECT id FROM files);"
                           "DELETE FROM merges WHERE id NOT IN (SELECT merge FROM set_aside);"
                           "DELETE FROM contents WHERE digest NOT IN (" DIGESTS_IN_USE ")",
                           error) &&
           database_number(database, "SELECT changes()", NULL, &contents_deleted, error) &&
           (!contents_deleted || contents_sweep(database, error));
}
