/* Appending versions to a repository. What a commit says is checked, not believed. */
#ifndef PLEACH_STORE_APPEND_H
#define PLEACH_STORE_APPEND_H

#include "src/store/repository.h"

/* How much of a commit is checked. */
typedef enum {
    CHECK_COPY,       /* paths, operations and digests, as a mirror does */
    CHECK_DELTAS,     /* and claims: the content was checked where it was read */
    CHECK_EVERYTHING, /* and that XML is well-formed */
} AppendCheck;

/* Appending takes one transaction: begin, any number of versions, and end, which commits if `ok`.
 * After a failed append, `ok` must be false. A version that is not the next one, or changes what
 * another has claimed, is an ERROR_REFUSED. */
bool repository_begin(Repository *repository, Error *error);
bool repository_append(Repository *repository, const Commit *commit, AppendCheck check,
                       Error *error);
bool repository_end(Repository *repository, bool ok, Error *error);

/* Fills `error` with the refusal of a commit that is not the next one. Always false. */
bool repository_refuse_behind(size_t head, Error *error);

#endif
