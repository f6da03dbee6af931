/* The one way to report failure: a function returns false (or NULL) and fills the caller's Error.
 *
 * A lack of memory has one convention too:
 * - A function that has an Error reports it by allocated() or out_of_memory(), in no other words.
 * - A function that has none returns false or NULL, which then means nothing else. Or it appends to
 *   something that remembers, such as a Buffer or the state of a stage, in a field named `failed`.
 *   That field means a lack of memory and nothing else, and becomes an Error where the stage ends.
 * - It is never passed off as "no", as "not found" or as a fault of the document. */
#ifndef PLEACH_SUPPORT_ERROR_H
#define PLEACH_SUPPORT_ERROR_H

#include "model/support/slice.h"

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

typedef enum {
    ERROR_NONE,
    ERROR_FAILED,  /* the request cannot be carried out */
    ERROR_MEMORY,  /* an allocation failed */
    ERROR_CONTENT, /* a document is at fault, at `offset` */
    ERROR_DAMAGED, /* a store contradicts itself */
    ERROR_REFUSED, /* nothing is broken, but a person must act first */
} ErrorKind;

enum { ERROR_MESSAGE_SIZE = 1024 };

typedef struct {
    ErrorKind kind;
    size_t offset; /* ERROR_CONTENT only; NO_OFFSET once the message names the place */
    int rule;      /* ERROR_CONTENT only: equal for two faults against the same rule */
    char message[ERROR_MESSAGE_SIZE];
} Error;

/* An argument may be the message that is being replaced. */
void error_set(Error *error, ErrorKind kind, const char *format, ...) PRINTF_LIKE(3, 4);
/* An ERROR_CONTENT at an offset in the decoded text. */
void error_set_at(Error *error, size_t offset, const char *format, ...) PRINTF_LIKE(3, 4);

/* "PATH: cannot ACTION: reason", the reason being taken from errno. ENOMEM is an ERROR_MEMORY. */
void error_set_system(Error *error, const char *path, const char *action);

/* Puts text before the message. */
void error_prefix(Error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Puts "NAME:LINE:COL: " before a message about `text`, or "NAME: " if it has no place. */
void error_locate(Error *error, const char *name, Slice text);

/* Each of these fills the error and is false, for use after `return`. */
#define FAIL(error, ...) (error_set(error, ERROR_FAILED, __VA_ARGS__), false)
#define REFUSE(error, ...) (error_set(error, ERROR_REFUSED, __VA_ARGS__), false)
#define FAIL_AT(error, offset, ...) (error_set_at(error, offset, __VA_ARGS__), false)
#define FAIL_SYSTEM(error, path, action) (error_set_system(error, path, action), false)

static inline bool out_of_memory(Error *error)
{
    error_set(error, ERROR_MEMORY, "out of memory");
    return false;
}

/* Passes on the result of a step that can only fail for lack of memory. */
static inline bool allocated(bool ok, Error *error)
{
    return ok || out_of_memory(error);
}

#endif
