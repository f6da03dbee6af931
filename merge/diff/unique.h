/* Tables that find the values which occur just once. Most of the matcher's evidence is of that
 * kind: something that each version has once can only be itself.
 *
 * Items are numbered from 1, so that a table's 0 means that none has the value. */
#ifndef PLEACH_DIFF_UNIQUE_H
#define PLEACH_DIFF_UNIQUE_H

#include "model/support/table.h"

/* In the place of a number: several items have the value. */
#define UNIQUE_REPEATED SIZE_MAX

/* Notes that item `number` has `value`. False if memory runs out. */
static inline bool unique_note(Table *table, uint64_t value, size_t number)
{
    size_t *slot = table_at(table, value);
    if (slot)
        *slot = *slot ? UNIQUE_REPEATED : number;
    return slot != NULL;
}

/* The number of the one item that has `value`; 0 if none has, or several. */
static inline size_t unique_find(const Table *table, uint64_t value)
{
    const size_t number = table_get(table, value);
    return number == UNIQUE_REPEATED ? 0 : number;
}

#endif
