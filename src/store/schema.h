/* The repository's tables; docs/formats.md says what each column means. */
#ifndef PLEACH_STORE_SCHEMA_H
#define PLEACH_STORE_SCHEMA_H

#include "src/store/database.h"

extern const StoreKind REPOSITORY_KIND;

/* Rows of these two tables are selected with *, since format 1 lacks their last columns and is read
 * as it is. */
enum {
    VERSIONS_NUMBER,
    VERSIONS_TOKEN,
    VERSIONS_TIME,
    VERSIONS_AUTHOR,
    VERSIONS_MESSAGE,
    VERSIONS_SIGNATURE,
};
enum {
    CHANGES_FILE,
    CHANGES_VERSION,
    CHANGES_ACTION,
    CHANGES_PATH,
    CHANGES_DIGEST,
    CHANGES_WHOLE,
    CHANGES_OPERATIONS,
    CHANGES_LINEAGE,
    CHANGES_TRAITS,
};

/* FileAction's numbers, as text to put into a statement. */
#define SQL_ADDED "0"
#define SQL_REMOVED "2"

/* Whether `path` lies below the folder ?1. A range can use an index, and '0' follows '/'. */
#define SQL_IS_IN_FOLDER "(path > ?1 || '/' AND path < ?1 || '0')"

#endif
