/* The workspace's tables; docs/formats.md says what each column means. */
#ifndef PLEACH_WORKSPACE_SCHEMA_H
#define PLEACH_WORKSPACE_SCHEMA_H

#include "src/store/database.h"

extern const StoreKind WORKSPACE_KIND;

/* Inside a transaction: deletes the pins, merges and contents that no row refers to any more. */
bool schema_collect_garbage(Database *database, Error *error);

#endif
