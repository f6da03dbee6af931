/* Owned, growable bytes, always followed by a NUL. All zeros is an empty buffer.
 *
 * A failed allocation sets `failed` and makes later appends do nothing, so a run of appends needs
 * one buffer_ok at its end. */
#ifndef PLEACH_SUPPORT_BUFFER_H
#define PLEACH_SUPPORT_BUFFER_H

#include "model/support/error.h"

typedef struct {
    char *data;
    size_t size, capacity;
    bool failed;
} Buffer;

/* Makes room for `more` bytes after the present ones. False if the buffer has failed. */
bool buffer_reserve(Buffer *buffer, size_t more);

void buffer_add(Buffer *buffer, Slice bytes);
void buffer_add_byte(Buffer *buffer, char byte);
void buffer_add_string(Buffer *buffer, const char *string);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts `bytes`, which must lie elsewhere, in the place of `span`. */
void buffer_replace(Buffer *buffer, Span span, Slice bytes);

/* Sets the size to at most the capacity, after writing into reserved room or to drop the tail. */
void buffer_resize(Buffer *buffer, size_t size);
/* Empties the buffer and forgets a failure, keeping the memory. */
void buffer_clear(Buffer *buffer);
void buffer_free(Buffer *buffer);
/* Frees `to`, hands it the bytes of `from`, and leaves `from` empty. */
void buffer_move(Buffer *to, Buffer *from);

static inline bool buffer_ok(const Buffer *buffer, Error *error)
{
    return allocated(!buffer->failed, error);
}

static inline const char *buffer_string(const Buffer *buffer)
{
    return buffer->data ? buffer->data : "";
}

static inline Slice buffer_slice(const Buffer *buffer)
{
    return (Slice){buffer_string(buffer), buffer->size};
}

/* Replaces the content by a copy of `bytes`, which must lie elsewhere. */
static inline bool buffer_assign(Buffer *buffer, Slice bytes, Error *error)
{
    buffer_clear(buffer);
    buffer_add(buffer, bytes);
    return buffer_ok(buffer, error);
}

#endif
