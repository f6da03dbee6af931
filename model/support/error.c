#include "model/support/error.h"

#include "model/support/text.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

static void fill(Error *error, ErrorKind kind, size_t offset, const char *format, va_list arguments)
    PRINTF_LIKE(4, 0);

static void fill(Error *error, ErrorKind kind, size_t offset, const char *format, va_list arguments)
{
    /* A copy, because an argument may be the old message. */
    Error filled = {.kind = kind, .offset = offset};
    (void)vsnprintf(filled.message, sizeof filled.message, format, arguments);
    *error = filled;
}

void error_set(Error *error, ErrorKind kind, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fill(error, kind, NO_OFFSET, format, arguments);
    va_end(arguments);
}

void error_set_at(Error *error, size_t offset, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fill(error, ERROR_CONTENT, offset, format, arguments);
    va_end(arguments);
}

void error_set_system(Error *error, const char *path, const char *action)
{
    error_set(error, errno == ENOMEM ? ERROR_MEMORY : ERROR_FAILED, "%s: cannot %s: %s", path,
              action, strerror(errno));
}

void error_prefix(Error *error, const char *format, ...)
{
    Error prefix;
    va_list arguments;
    va_start(arguments, format);
    fill(&prefix, error->kind, NO_OFFSET, format, arguments);
    va_end(arguments);
    const size_t offset = error->offset;
    const int rule = error->rule;
    error_set(error, error->kind, "%s%s", prefix.message, error->message);
    error->offset = offset;
    error->rule = rule;
}

void error_locate(Error *error, const char *name, Slice text)
{
    if (error->kind != ERROR_CONTENT || error->offset == NO_OFFSET) {
        error_prefix(error, "%s: ", name);
        return;
    }
    const Position position = position_of(text, error->offset);
    error_prefix(error, "%s:%zu:%zu: ", name, position.line, position.column);
    error->offset = NO_OFFSET;
}
