/* The repository: one SQLite file with the versions of many files, in one order.
 *
 * Versions never change once they are in, so a caller needs no transaction to read them. */
#ifndef PLEACH_STORE_REPOSITORY_H
#define PLEACH_STORE_REPOSITORY_H

#include "src/store/commit.h"
#include "src/store/contents.h"

/* All zeros is a closed one. */
typedef struct {
    Database database;
    uint64_t identity;                 /* random; shared only with its mirrors */
    ARRAY(struct OpenFile) open_files; /* the newest contents, while versions are appended */
} Repository;

static inline bool repository_is_open(const Repository *repository)
{
    return database_is_open(&repository->database);
}

/* The file must not exist, and appears complete or not at all. A mirror gives the `identity` of its
 * original. 0 asks for a new repository, which a group that may write to its folder may write
 * too. */
bool repository_create(const char *path, uint64_t identity, Error *error);
/* Close it whether or not this succeeds. */
bool repository_open(Repository *repository, const char *path, Error *error);
void repository_close(Repository *repository);

/* The newest version's number; 0 in an empty repository. */
bool repository_head(Repository *repository, size_t *head, Error *error);
/* A version's Commit.token; 0 if there is no such version. */
bool repository_token(Repository *repository, size_t version, uint64_t *token, Error *error);

typedef enum { WITHOUT_CHANGES, WITHOUT_PAYLOADS, WITH_PAYLOADS } CommitDetail;

/* Fills an empty commit, which the caller frees in any case. The version must exist. Changes are
 * ordered by path, and their lineages count as payload. */
bool repository_commit(Repository *repository, size_t version, CommitDetail detail, Commit *commit,
                       Error *error);

/* Appends who made the versions after `range.start` up to `range.end`: each name once, in the order
 * of their first version there. */
bool repository_authors(Repository *repository, Span range, Strings *authors, Error *error);

/* Adds to `listing` the last change of every file that a version has, with no payload, ordered by
 * number. */
bool repository_files(Repository *repository, size_t version, Commit *listing, Error *error);

/* Replaces `content` by a file's at a version in which it exists. */
bool repository_content(Repository *repository, size_t file, size_t version, Buffer *content,
                        Error *error);

/* The file that had this path most recently, up to `version`; 0 if none did. */
bool repository_find(Repository *repository, const char *path, size_t version, size_t *file,
                     Error *error);
/* Whether any version has had a file below this path. */
bool repository_had_folder(Repository *repository, const char *path, bool *had, Error *error);
/* The last version that has a file, if it is removed now; otherwise 0. */
bool repository_last_of_removed(Repository *repository, size_t file, size_t *version, Error *error);
/* The number for a file that the next version adds. */
bool repository_next_file(Repository *repository, size_t *file, Error *error);

#endif
