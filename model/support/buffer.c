#include "model/support/buffer.h"

#include "model/support/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

bool buffer_reserve(Buffer *buffer, size_t more)
{
    if (buffer->failed)
        return false;
    if (buffer->data && more < buffer->capacity - buffer->size)
        return true;
    char *moved = NULL;
    const size_t capacity = max_size(max_size(buffer->size + more + 1, 64), buffer->capacity * 2);
    if (more < SIZE_MAX / 4)
        moved = realloc(buffer->data, capacity);
    if (!moved) {
        buffer->failed = true;
        return false;
    }
    arena_expect_use(moved, capacity);
    moved[buffer->size] = '\0';
    buffer->data = moved;
    buffer->capacity = capacity;
    return true;
}

void buffer_add(Buffer *buffer, Slice bytes)
{
    const bool has_room = !buffer->failed && bytes.size < buffer->capacity - buffer->size;
    if (bytes.size == 0 || (!has_room && !buffer_reserve(buffer, bytes.size)))
        return;
    memcpy(buffer->data + buffer->size, bytes.data, bytes.size);
    buffer->size += bytes.size;
    buffer->data[buffer->size] = '\0';
}

void buffer_replace(Buffer *buffer, Span span, Slice bytes)
{
    if (!buffer_reserve(buffer, bytes.size - min_size(bytes.size, span_size(span))))
        return;
    if (bytes.size != span_size(span))
        memmove(buffer->data + span.start + bytes.size, buffer->data + span.end,
                buffer->size - span.end);
    if (bytes.size)
        memcpy(buffer->data + span.start, bytes.data, bytes.size);
    buffer_resize(buffer, buffer->size - span_size(span) + bytes.size);
}

void buffer_add_byte(Buffer *buffer, char byte)
{
    buffer_add(buffer, (Slice){&byte, 1});
}

void buffer_add_string(Buffer *buffer, const char *string)
{
    buffer_add(buffer, slice_of(string));
}

void buffer_printf(Buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int size = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (size < 0 || !buffer_reserve(buffer, (size_t)size)) {
        buffer->failed = true;
        return;
    }
    va_start(arguments, format);
    (void)vsnprintf(buffer->data + buffer->size, (size_t)size + 1, format, arguments);
    va_end(arguments);
    buffer->size += (size_t)size;
}

void buffer_resize(Buffer *buffer, size_t size)
{
    if (!buffer->data)
        return;
    buffer->size = size;
    buffer->data[size] = '\0';
}

void buffer_clear(Buffer *buffer)
{
    buffer->failed = false;
    buffer_resize(buffer, 0);
}

void buffer_free(Buffer *buffer)
{
    free(buffer->data);
    *buffer = (Buffer){0};
}

void buffer_move(Buffer *to, Buffer *from)
{
    free(to->data);
    *to = *from;
    *from = (Buffer){0};
}
