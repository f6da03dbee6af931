#include "src/store/schema.h"

#include "src/store/contents.h"

static const char FORMAT_1[] =
    "CREATE TABLE about(identity INTEGER NOT NULL);"
    "CREATE TABLE versions(number INTEGER PRIMARY KEY, token INTEGER NOT NULL,"
    " time INTEGER NOT NULL, author TEXT NOT NULL, message TEXT NOT NULL);"
    "CREATE TABLE changes(file INTEGER, version INTEGER, action INTEGER NOT NULL,"
    " path TEXT NOT NULL, digest BLOB NOT NULL, whole INTEGER NOT NULL, operations BLOB NOT NULL,"
    " PRIMARY KEY(file, version)) WITHOUT ROWID;"
    "CREATE INDEX changes_by_version ON changes(version);"
    "CREATE INDEX whole_contents ON changes(digest) WHERE whole;"
    "CREATE TABLE files(file INTEGER PRIMARY KEY, path TEXT UNIQUE, version INTEGER NOT NULL,"
    " chain INTEGER NOT NULL);" CONTENTS_SCHEMA;

static const char TO_FORMAT_2[] =
    "ALTER TABLE changes ADD lineage BLOB NOT NULL DEFAULT x'';"
    "ALTER TABLE changes ADD traits INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE versions ADD signature BLOB NOT NULL DEFAULT x'';"
    "CREATE TABLE tags(name TEXT PRIMARY KEY, version INTEGER NOT NULL);"
    "CREATE TABLE claims(id INTEGER PRIMARY KEY AUTOINCREMENT, file INTEGER NOT NULL,"
    " version INTEGER NOT NULL, start INTEGER NOT NULL, end INTEGER NOT NULL,"
    " expires INTEGER NOT NULL, path TEXT NOT NULL, node TEXT NOT NULL, owner TEXT NOT NULL,"
    " reason TEXT NOT NULL, breaker TEXT NOT NULL);" CONTENTS_UPGRADE;

const StoreKind REPOSITORY_KIND = {.name = "repository",
                                   .application_id = 0x504C5250, /* PLRP */
                                   .format = 2,
                                   .page_size = 4096,
                                   .schema = FORMAT_1,
                                   .upgrade = TO_FORMAT_2,
                                   .is_shared = true};
