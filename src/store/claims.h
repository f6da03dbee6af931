/* Claims: a node, who is working on it, and why. The repository carries each along with every
 * version of its file, so its place always counts in the newest one. */
#ifndef PLEACH_STORE_CLAIMS_H
#define PLEACH_STORE_CLAIMS_H

#include "model/lineage/lineage.h"
#include "model/support/arena.h"
#include "src/store/repository.h"

typedef struct {
    size_t id, file;
    size_t version; /* one in which the node is at `span` of the decoded text */
    Span span;
    uint64_t expires;        /* seconds since 1970 */
    const char *path, *node; /* the file's path, and the node's in it */
    const char *owner, *reason;
    const char
        *breaker; /* unless empty, this is no claim but a notice to its owner of who broke one */
} Claim;

/* All zeros at first; release with claims_free. */
typedef struct {
    ARRAY(Claim) all;
    Arena strings;
} Claims;

static inline bool claim_is_broken(const Claim *claim)
{
    return *claim->breaker != '\0';
}

/* Appends those that have not expired, of one file or with 0 of all. */
bool claims_read(Repository *repository, size_t file, Claims *claims, Error *error);
void claims_free(Claims *claims);

/* The rest belongs between repository_begin and repository_end. */

/* Stores it as it is, under a new id if it has none. */
bool claims_put(Repository *repository, const Claim *claim, Error *error);
/* Makes or renews a claim. Refuses one that meets another's, or whose file has changed since. */
bool claims_make(Repository *repository, const Claim *claim, Error *error);
/* Ends a claim. If it is not the author's, that takes `is_forced`, and its owner is told. */
bool claims_end(Repository *repository, size_t id, const char *author, bool is_forced,
                Error *error);

/* Carries a file's claims over a change, and refuses one inside another's. `contents` are those
 * before and after; NULL for a removal. */
bool claims_follow(Repository *repository, const Commit *commit, const FileChange *change,
                   const Slice *contents, const Lineage *lineage, Error *error);

#endif
