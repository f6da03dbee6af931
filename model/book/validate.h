/* Validating a book, or the share of it that one of its files holds. */
#ifndef PLEACH_BOOK_VALIDATE_H
#define PLEACH_BOOK_VALIDATE_H

#include "model/book/book.h"
#include "model/xml/problems.h"

typedef struct {
    Severity severity;
    const BookFile *file;
    Error error;       /* an ERROR_CONTENT in that file */
    size_t in_subject; /* the same place, or where the subject includes that file */
} Finding;

/* It holds until the next book_read; release with ARRAY_FREE(&verdict.findings). */
typedef struct {
    /* The first hundred errors and warnings in the subject and in what it includes, in the book's
     * order, then what was not checked. */
    ARRAY(Finding) findings;
    size_t errors, unchecked; /* how many of them */
    bool has_schema;          /* one was applied to the subject */
} Verdict;

typedef enum {
    CHECK_ALL,
    CHECK_OWN_TEXT, /* other files may be out of date, so what rests on them is no error */
} Thoroughness;

/* The subject must be well-formed in its surroundings. Fails if a schema is at hand but has faults.
 */
bool book_validate(Book *book, Thoroughness thoroughness, Verdict *verdict, Error *error);

#endif
