/* Memory that is handed out in pieces and released at once. All zeros is an empty arena. */
#ifndef PLEACH_SUPPORT_ARENA_H
#define PLEACH_SUPPORT_ARENA_H

#include "model/support/slice.h"

typedef struct {
    struct ArenaBlock *block;
    size_t used;
} Arena;

/* Zeroed room for `count` items that lives until arena_free, or NULL. */
void *arena_alloc(Arena *arena, size_t count, size_t item_size);
#define ARENA_NEW(arena, Type) ((Type *)arena_alloc(arena, 1, sizeof(Type)))

/* Points `*bytes` at a terminated copy of itself in the arena. False if memory runs out. */
bool arena_keep(Arena *arena, Slice *bytes);

void arena_free(Arena *arena);

/* Tells the system that a large block is about to be filled, which saves most page faults. */
void arena_expect_use(void *block, size_t size);

#endif
