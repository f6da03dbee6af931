/* Open addressing with linear probing, at most half full. Keys are never removed. */
#include "model/support/table.h"

#include <stdlib.h>

/* Key 0 marks a free slot, so a real 0 is stored under this arbitrary one. */
#define ZERO_KEY 0xA0761D6478BD642FU
/* 2^64 over the golden ratio: multiplying by it spreads keys that are near each other. */
#define FIBONACCI_FACTOR 0x9E3779B97F4A7C15U

typedef struct TableSlot {
    uint64_t key;
    size_t value;
} TableSlot;

static TableSlot *find_slot(const Table *table, uint64_t key)
{
    size_t index = (size_t)((key * FIBONACCI_FACTOR) >> 32) & (table->capacity - 1);
    while (table->slots[index].key && table->slots[index].key != key)
        index = (index + 1) & (table->capacity - 1);
    return &table->slots[index];
}

bool table_reserve(Table *table, size_t count)
{
    if (count * 2 < table->capacity)
        return true;
    Table grown = {.count = table->count, .capacity = max_size(table->capacity, 16)};
    while (count * 2 >= grown.capacity)
        grown.capacity *= 2;
    grown.slots = calloc(grown.capacity, sizeof *grown.slots);
    if (!grown.slots)
        return false;
    for (size_t i = 0; i < table->capacity; i++)
        if (table->slots[i].key)
            *find_slot(&grown, table->slots[i].key) = table->slots[i];
    free(table->slots);
    *table = grown;
    return true;
}

size_t *table_at(Table *table, uint64_t key)
{
    if (!table_reserve(table, table->count))
        return NULL;
    key = key ? key : ZERO_KEY;
    TableSlot *slot = find_slot(table, key);
    if (!slot->key) {
        slot->key = key;
        table->count++;
    }
    return &slot->value;
}

size_t table_get(const Table *table, uint64_t key)
{
    return table->count ? find_slot(table, key ? key : ZERO_KEY)->value : 0;
}

bool table_set(Table *table, uint64_t key, size_t value)
{
    size_t *slot = table_at(table, key);
    if (slot)
        *slot = value;
    return slot != NULL;
}

void table_free(Table *table)
{
    free(table->slots);
    *table = (Table){0};
}
