#include "model/support/slice.h"

#include "model/support/bytes.h"
#include "model/support/hashing.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

/* Common ends are found by blocks, then by words, then by bytes: memcmp tells only whether. */
enum { COMPARE_BLOCK = 256 };

size_t slice_find(Slice slice, size_t from, Slice needle)
{
    if (from >= slice.size)
        return slice.size;
    if (needle.size == 0)
        return from;
    const char *found = bytes_find(slice.data + from, slice.size - from, needle.data, needle.size);
    return found ? (size_t)(found - slice.data) : slice.size;
}

int slice_compare(Slice a, Slice b)
{
    if (a.size != b.size || a.size == 0)
        return compare_sizes(a.size, b.size);
    return memcmp(a.data, b.data, a.size);
}

size_t slice_common_prefix(Slice a, Slice b)
{
    const size_t limit = min_size(a.size, b.size);
    size_t same = 0;
    while (limit - same >= COMPARE_BLOCK &&
           memcmp(a.data + same, b.data + same, COMPARE_BLOCK) == 0)
        same += COMPARE_BLOCK;
    while (limit - same >= sizeof(uint64_t) &&
           memcmp(a.data + same, b.data + same, sizeof(uint64_t)) == 0)
        same += sizeof(uint64_t);
    while (same < limit && a.data[same] == b.data[same])
        same++;
    return same;
}

size_t slice_common_suffix(Slice a, Slice b)
{
    const size_t limit = min_size(a.size, b.size);
    size_t same = 0;
    while (limit - same >= COMPARE_BLOCK &&
           memcmp(a.data + a.size - same - COMPARE_BLOCK, b.data + b.size - same - COMPARE_BLOCK,
                  COMPARE_BLOCK) == 0)
        same += COMPARE_BLOCK;
    while (limit - same >= sizeof(uint64_t) &&
           memcmp(a.data + a.size - same - sizeof(uint64_t),
                  b.data + b.size - same - sizeof(uint64_t), sizeof(uint64_t)) == 0)
        same += sizeof(uint64_t);
    while (same < limit && a.data[a.size - same - 1] == b.data[b.size - same - 1])
        same++;
    return same;
}

size_t slice_count_byte(Slice slice, char byte)
{
    size_t count = 0;
    for (size_t at = slice_find_byte(slice, 0, byte); at < slice.size;
         at = slice_find_byte(slice, at + 1, byte))
        count++;
    return count;
}

bool slice_among(Slice word, const char *words)
{
    if (!word.size || slice_has_byte(word, ' '))
        return false;
    for (const char *at = words; *word.data && (at = strchr(at, *word.data)); at++)
        if ((at == words || at[-1] == ' ') && strcspn(at, " ") == word.size &&
            memcmp(at, word.data, word.size) == 0)
            return true;
    return false;
}

/* Short input is hashed inline. Both ways give the same hash. */
uint64_t slice_hash(Slice slice)
{
    return slice.size > XXH3_MIDSIZE_MAX ? hashing_64(slice)
                                         : XXH3_64bits(slice.data ? slice.data : "", slice.size);
}
