#include "model/support/bytes.h"

#include <string.h>

#ifdef USES_LINUX

const char *bytes_find(const char *bytes, size_t size, const char *needle, size_t needle_size)
{
    return memmem(bytes, size, needle, needle_size);
}

const char *bytes_find_last(const char *bytes, char byte, size_t size)
{
    return memrchr(bytes, byte, size);
}

#else

const char *bytes_find(const char *bytes, size_t size, const char *needle, size_t needle_size)
{
    for (size_t at = 0; size - at >= needle_size; at++) {
        const char *first = memchr(bytes + at, *needle, size - at - needle_size + 1);
        if (!first || memcmp(first, needle, needle_size) == 0)
            return first;
        at = (size_t)(first - bytes);
    }
    return NULL;
}

const char *bytes_find_last(const char *bytes, char byte, size_t size)
{
    while (size--)
        if (bytes[size] == byte)
            return bytes + size;
    return NULL;
}

#endif
