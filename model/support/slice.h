/* Borrowed bytes and byte ranges. Byte offsets are the one coordinate of the whole program. */
#ifndef PLEACH_SUPPORT_SLICE_H
#define PLEACH_SUPPORT_SLICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define NO_OFFSET SIZE_MAX
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
/* Arguments for "%.*s", cut short enough for a message. */
#define SLICE_ARGS(slice) (int)min_size((slice).size, 200), ((slice).data ? (slice).data : "")

/* Bytes that someone else owns. `data` may be NULL only when `size` is 0. */
typedef struct {
    const char *data;
    size_t size;
} Slice;

/* The half-open range [start, end). */
typedef struct {
    size_t start, end;
} Span;

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* For qsort: negative, zero or positive as `a` is below, at or above `b`. */
static inline int compare_sizes(size_t a, size_t b)
{
    return (a > b) - (a < b);
}

static inline size_t span_size(Span span)
{
    return span.end - span.start;
}

static inline bool span_holds(Span span, size_t offset)
{
    return offset >= span.start && offset < span.end;
}

static inline Slice slice_of(const char *string)
{
    return (Slice){string, strlen(string)};
}

static inline Slice slice_cut(Slice slice, size_t start, size_t end)
{
    return (Slice){slice.data ? slice.data + start : "", end - start};
}

static inline Slice slice_span(Slice slice, Span span)
{
    return slice_cut(slice, span.start, span.end);
}

static inline Slice slice_from(Slice slice, size_t start)
{
    return slice_cut(slice, start, slice.size);
}

static inline bool slice_equal(Slice a, Slice b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

static inline bool slice_is(Slice slice, const char *string)
{
    return slice_equal(slice, slice_of(string));
}

/* Whether `string` stands at offset `at`, which may lie past the end. */
static inline bool slice_has_at(Slice slice, size_t at, const char *string)
{
    const size_t size = strlen(string);
    return at < slice.size && slice.size - at >= size && memcmp(slice.data + at, string, size) == 0;
}

static inline bool slice_ends_with(Slice slice, const char *string)
{
    return slice.size >= strlen(string) && slice_has_at(slice, slice.size - strlen(string), string);
}

/* The first `byte` at or after `from`, or slice.size. */
static inline size_t slice_find_byte(Slice slice, size_t from, char byte)
{
    const char *found =
        slice.data && from < slice.size ? memchr(slice.data + from, byte, slice.size - from) : NULL;
    return found ? (size_t)(found - slice.data) : slice.size;
}

static inline bool slice_has_byte(Slice slice, char byte)
{
    return slice_find_byte(slice, 0, byte) < slice.size;
}

/* The first `needle` at or after `from`, or slice.size. */
size_t slice_find(Slice slice, size_t from, Slice needle);

static inline bool slice_contains(Slice slice, const char *string)
{
    return slice_find(slice, 0, slice_of(string)) < slice.size;
}

/* Orders by size, then by bytes. */
int slice_compare(Slice a, Slice b);

/* How many leading, or trailing, bytes two slices share. */
size_t slice_common_prefix(Slice a, Slice b);
size_t slice_common_suffix(Slice a, Slice b);

size_t slice_count_byte(Slice slice, char byte);

/* Whether `word` is one of the space-separated `words`. */
bool slice_among(Slice word, const char *words);

/* XXH3. Stored formats hold it, so it must not change. */
uint64_t slice_hash(Slice slice);

/* Folds `next` into `hash`; the order of calls matters. */
static inline uint64_t hash_mix(uint64_t hash, uint64_t next)
{
    hash = (hash ^ (hash >> 29)) * 0x9E3779B97F4A7C15U + next;
    return (hash ^ (hash >> 32)) * 0xD6E8FEB86659FD93U;
}

#endif
