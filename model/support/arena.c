#include "model/support/arena.h"

#include <stdlib.h>
#include <sys/mman.h>

/* Blocks double in size, so that a small arena stays small and a large one seldom allocates. */
enum { FIRST_BLOCK = 8192, LARGEST_BLOCK = 4 << 20 };
enum { PAGE = 4096, HUGE_PAGE = 2 << 20, ALIGNMENT = sizeof(uint64_t) };

typedef struct ArenaBlock {
    struct ArenaBlock *earlier;
    size_t size;
    uint64_t words[];
} ArenaBlock;

void arena_expect_use(void *block, size_t size)
{
#ifdef USES_LINUX
    if (size < HUGE_PAGE)
        return;
    /* Whole pages, so that realloc can still move the mapping. Only advice: failure is harmless. */
    const size_t before = (uintptr_t)block % PAGE;
    (void)madvise((char *)block - before, size + before, MADV_HUGEPAGE);
#else
    (void)block;
    (void)size;
#endif
}

void *arena_alloc(Arena *arena, size_t count, size_t item_size)
{
    if (item_size && count > SIZE_MAX / 4 / item_size)
        return NULL;
    const size_t size = (count * item_size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (!arena->block || size > arena->block->size - arena->used) {
        const size_t usual =
            arena->block ? min_size(arena->block->size * 2, LARGEST_BLOCK) : FIRST_BLOCK;
        const size_t room = max_size(size, usual);
        ArenaBlock *block = calloc(1, sizeof *block + room);
        if (!block)
            return NULL;
        arena_expect_use(block, room);
        block->earlier = arena->block;
        block->size = room;
        *arena = (Arena){block, 0};
    }
    void *piece = (char *)arena->block->words + arena->used;
    arena->used += size;
    return piece;
}

bool arena_keep(Arena *arena, Slice *bytes)
{
    char *copy = arena_alloc(arena, bytes->size + 1, 1);
    if (!copy)
        return false;
    if (bytes->size)
        memcpy(copy, bytes->data, bytes->size);
    bytes->data = copy;
    return true;
}

void arena_free(Arena *arena)
{
    while (arena->block) {
        ArenaBlock *earlier = arena->block->earlier;
        free(arena->block);
        arena->block = earlier;
    }
    arena->used = 0;
}
