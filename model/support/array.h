/* Growable arrays of any type. All zeros is an empty array; the owner calls ARRAY_FREE. */
#ifndef PLEACH_SUPPORT_ARRAY_H
#define PLEACH_SUPPORT_ARRAY_H

#include "model/support/slice.h"

#include <stdlib.h>

#define ARRAY(Type)                                                                                \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

typedef ARRAY(size_t) Offsets;
typedef ARRAY(Span) Spans;
typedef ARRAY(uint64_t) Hashes;
/* Owns its strings; release with strings_free. */
typedef ARRAY(char *) Strings;

/* Returns `items` with room for `wanted`; on failure `items` as it was, `capacity` unchanged. */
void *array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size);

/* These two are false when memory runs out, and then leave the array as it was. */
#define ARRAY_RESERVE(array, wanted)                                                               \
    ((array)->items = array_grow((array)->items, &(array)->capacity, (wanted),                     \
                                 sizeof(__typeof__(*(array)->items))),                             \
     (array)->items != NULL && (array)->capacity >= (wanted))
#define ARRAY_PUSH(array, ...)                                                                     \
    ((((array)->items != NULL && (array)->count < (array)->capacity) ||                            \
      ARRAY_RESERVE(array, (array)->count + 1)) &&                                                 \
     ((array)->items[(array)->count] = __VA_ARGS__, (array)->count++, true))

/* For sorting Offsets. */
static inline int compare_offsets(const void *a, const void *b)
{
    return compare_sizes(*(const size_t *)a, *(const size_t *)b);
}

/* For sorting Spans. */
static inline int compare_span_starts(const void *a, const void *b)
{
    return compare_sizes(((const Span *)a)->start, ((const Span *)b)->start);
}

/* Appends items that are all zeros until there are `wanted`. False when memory runs out. */
#define ARRAY_EXTEND(array, wanted)                                                                \
    ((array)->count >= (wanted) ||                                                                 \
     (ARRAY_RESERVE(array, wanted) &&                                                              \
      (memset((array)->items + (array)->count, 0,                                                  \
              ((wanted) - (array)->count) * sizeof(__typeof__(*(array)->items))),                  \
       (array)->count = (wanted), true)))

#define ARRAY_LAST(array) ((array)->items[(array)->count - 1])
#define ARRAY_FREE(array)                                                                          \
    (free((array)->items), (array)->items = NULL, (void)((array)->count = (array)->capacity = 0))
#define ARRAY_SORT(array, compare)                                                                 \
    array_sort((array)->items, (array)->count, sizeof(__typeof__(*(array)->items)), compare)

/* Visits a pointer to each item. `array` is evaluated at each step, and must not grow meanwhile. */
#define EACH(item, array)                                                                          \
    for (__typeof__ (&*(array)->items)(item) = (array)->items;                                     \
         (item) != NULL && (item) < (array)->items + (array)->count; (item)++)

/* qsort, skipped when the items are in order already. */
void array_sort(void *items, size_t count, size_t item_size,
                int (*compare)(const void *, const void *));

/* A terminated copy that the caller frees, or NULL. */
char *string_copy(Slice text);

/* Replaces the owned string in `*slot` by a copy of `text`, which may be NULL. This and
 * strings_add are false when memory runs out, and then change nothing. */
bool string_assign(char **slot, const char *text);

/* Appends a copy. */
bool strings_add(Strings *strings, Slice text);
/* Sorts by bytes and drops repeats. */
void strings_sort(Strings *strings);
void strings_free(Strings *strings);

#endif
