#include "model/support/array.h"

void *array_grow(void *items, size_t *capacity, size_t wanted, size_t item_size)
{
    if (items && wanted <= *capacity)
        return items;
    const size_t grown = max_size(max_size(wanted, 8), *capacity * 2);
    void *moved = grown <= SIZE_MAX / item_size ? realloc(items, grown * item_size) : NULL;
    if (!moved)
        return items;
    *capacity = grown;
    return moved;
}

void array_sort(void *items, size_t count, size_t item_size,
                int (*compare)(const void *, const void *))
{
    const char *bytes = items;
    for (size_t i = 1; i < count; i++) {
        if (compare(bytes + (i - 1) * item_size, bytes + i * item_size) > 0) {
            qsort(items, count, item_size, compare);
            return;
        }
    }
}

char *string_copy(Slice text)
{
    char *copy = malloc(text.size + 1);
    if (!copy)
        return NULL;
    if (text.size)
        memcpy(copy, text.data, text.size);
    copy[text.size] = '\0';
    return copy;
}

bool string_assign(char **slot, const char *text)
{
    char *copy = text ? string_copy(slice_of(text)) : NULL;
    if (text && !copy)
        return false;
    free(*slot);
    *slot = copy;
    return true;
}

bool strings_add(Strings *strings, Slice text)
{
    char *copy = string_copy(text);
    if (copy && ARRAY_PUSH(strings, copy))
        return true;
    free(copy);
    return false;
}

static int by_bytes(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void strings_sort(Strings *strings)
{
    ARRAY_SORT(strings, by_bytes);
    size_t kept = 0;
    for (size_t i = 0; i < strings->count; i++) {
        char *string = strings->items[i];
        if (kept && strcmp(strings->items[kept - 1], string) == 0)
            free(string);
        else
            strings->items[kept++] = string;
    }
    strings->count = kept;
}

void strings_free(Strings *strings)
{
    EACH (string, strings)
        free(*string);
    ARRAY_FREE(strings);
}
