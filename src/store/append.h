/* Appending versions to a repository. Nothing that a commit claims is believed. */
#ifndef PLEACH_STORE_APPEND_H
#define PLEACH_STORE_APPEND_H

#include "src/store/repository.h"

/* Appending takes one transaction: begin, any number of versions, and end, which commits if `ok`.
 * A version that is not the next one, or changes what another has claimed, is an ERROR_REFUSED. */
bool repository_begin(Repository *repository, Error *error);
bool repository_append(Repository *repository, const Commit *commit, AppendCheck check,
                       Error *error);
bool repository_end(Repository *repository, bool ok, Error *error);

/* That refusal. Always false. */
bool repository_refuse_behind(size_t head, Error *error);

#endif
