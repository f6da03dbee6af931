/* The repository: one SQLite file with the versions of many files, in one order.
 *
 * Versions never change once they are in, so reads by version need no transaction of the caller's.
 */
#ifndef PLEACH_STORE_REPOSITORY_H
#define PLEACH_STORE_REPOSITORY_H

#include "model/lineage/operation.h"
#include "src/store/commit.h"

/* All zeros is a closed one. */
typedef struct {
    Database database;
    uint64_t identity;                 /* random; shared only with its mirrors */
    ARRAY(struct OpenFile) open_files; /* the newest contents, while versions are appended */
} Repository;

/* The file must not exist. An `identity` of 0 asks for a new one, which a group that may write
 * to its folder may then write too. */
bool repository_create(const char *path, uint64_t identity, Error *error);
/* Close it whether or not this succeeds. */
bool repository_open(Repository *repository, const char *path, Error *error);
void repository_close(Repository *repository);

/* The newest version's number; 0 in an empty repository. */
bool repository_head(Repository *repository, size_t *head, Error *error);
/* 0 if there is no such version. */
bool repository_token(Repository *repository, size_t version, uint64_t *token, Error *error);

typedef enum { WITHOUT_CHANGES, WITHOUT_PAYLOADS, WITH_PAYLOADS } CommitDetail;

/* Fills an empty commit, which the caller frees in any case. */
bool repository_commit(Repository *repository, size_t version, CommitDetail detail, Commit *commit,
                       Error *error);

/* Adds to `listing` the last change of every file that a version has, with no payload, ordered by
 * number. */
bool repository_files(Repository *repository, size_t version, Commit *listing, Error *error);

/* Replaces `content` by a file's at a version in which it exists. */
bool repository_content(Repository *repository, size_t file, size_t version, Buffer *content,
                        Error *error);

/* One change in the life of a file. */
typedef struct {
    size_t version;
    FileAction action;
    const char *author;
    Digest digest;
    Delta delta;
    Slice lineage; /* as in FileChange */
    Traits traits;
} Step;

/* All zeros at first; release with steps_free. */
typedef struct {
    ARRAY(Step) steps;
    Arena arena;
} Steps;

/* A file's changes in the versions after `range.start` up to `range.end`, oldest first. A removal
 * is left out if the file has come back. */
bool repository_steps(Repository *repository, size_t file, Span range, Steps *steps, Error *error);
bool repository_count_steps(Repository *repository, size_t file, Span range, size_t *count,
                            Error *error);
/* Takes `content` from after the steps with these indices to before them. They must be edits. */
bool steps_undo(const Steps *steps, Span range, Buffer *content, Error *error);

void steps_free(Steps *steps);

/* The file that had this path most recently, up to `version`; 0 if none did. */
bool repository_find(Repository *repository, const char *path, size_t version, size_t *file,
                     Error *error);
bool repository_had_folder(Repository *repository, const char *path, bool *had, Error *error);
/* The last version that has a file, if it is removed now; otherwise 0. */
bool repository_last_of_removed(Repository *repository, size_t file, size_t *version, Error *error);
bool repository_next_file(Repository *repository, size_t *file, Error *error);

typedef enum {
    CHECK_COPY,       /* paths, operations and digests, as a mirror does */
    CHECK_DELTAS,     /* and claims: the content was checked where it was read */
    CHECK_EVERYTHING, /* and that XML is well-formed */
} AppendCheck;

#endif
