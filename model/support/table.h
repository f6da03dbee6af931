/* A hash table from 64-bit keys to sizes. All zeros is an empty table. */
#ifndef PLEACH_SUPPORT_TABLE_H
#define PLEACH_SUPPORT_TABLE_H

#include "model/support/slice.h"

typedef struct {
    struct TableSlot *slots;
    size_t count, capacity;
} Table;

/* The value under `key`, added as 0 if it is new; NULL when memory runs out. The pointer holds
 * until the next key is added. */
size_t *table_at(Table *table, uint64_t key);

/* The value under `key`, or 0. */
size_t table_get(const Table *table, uint64_t key);

/* These two are false when memory runs out. */
bool table_set(Table *table, uint64_t key, size_t value);
/* Makes room for so many keys, which saves growing step by step. */
bool table_reserve(Table *table, size_t count);
void table_free(Table *table);

#endif
