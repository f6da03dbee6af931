/* One version of a repository: who made it, and what it did to each file. */
#ifndef PLEACH_STORE_COMMIT_H
#define PLEACH_STORE_COMMIT_H

#include "model/lineage/lineage.h"
#include "model/lineage/operation.h"
#include "model/source/source.h"
#include "model/support/arena.h"
#include "model/tree/vocabulary.h"
#include "src/store/digest.h"
#include "src/store/paths.h"

/* The numbers are stored. A rename is an edit with a new path, and so is the return of a removed
 * file. */
typedef enum { FILE_ADDED = 0, FILE_EDITED = 1, FILE_REMOVED = 2 } FileAction;

/* The numbers are stored. A link's content is its target. */
typedef enum { KIND_PLAIN = 0, KIND_EXECUTABLE = 1, KIND_LINK = 2 } FileKind;

/* What is versioned of a file beside its path and its content. */
typedef struct {
    FileKind kind;
    bool is_suspect; /* this version or an earlier one may be XML that is not well-formed */
} FileTraits;

/* To and from the form that is stored and sent. Any number gives some traits. */
uint64_t traits_number(FileTraits traits);
FileTraits traits_from(uint64_t number);

typedef struct {
    size_t file; /* its number, which it keeps through renames */
    FileAction action;
    const char *path; /* after the change; for a removal, before */
    Digest digest;    /* of the content after the change */
    Slice payload;    /* an added file's content, or an edited one's encoded delta */
    Slice lineage;    /* of an edit, as lineage_write has it; empty if it is unknown */
    FileTraits traits;
    const char *from; /* read from a repository: the path before; NULL if the file was not there */
} FileChange;

static inline bool change_is_rename(const FileChange *change)
{
    return change->action == FILE_EDITED && change->from && strcmp(change->from, change->path) != 0;
}

/* Its strings and bytes live in its arena. All zeros at first; release with commit_free. */
typedef struct {
    size_t number;
    uint64_t token; /* random: by it a workspace knows its own commit, and a version its history */
    uint64_t time;  /* seconds since 1970 */
    const char *author, *message;
    Slice signature; /* of an imported version: git's lines for author and committer */
    bool overrides_claims;
    ARRAY(FileChange) changes;
    Arena arena;
} Commit;

/* These copy their arguments into the commit. */
bool commit_describe(Commit *commit, Slice author, Slice message, Error *error);
bool commit_add_change(Commit *commit, FileChange change, Error *error);

/* Adds `change` as the edit that diff_sources finds with these arguments. `is_sound` may be NULL;
 * if it is given and diff_sources leaves it false, nothing is added. */
bool commit_add_edit(Commit *commit, FileChange change, const Source *older, const Source *newer,
                     Lineage *lineage, const Vocabulary *vocabulary, bool *is_sound, Error *error);

/* Reads a version of a file, and checks that it is well-formed only where its commit has not.
 * `source` borrows `raw`; the caller frees it. */
bool commit_load_source(Source *source, Slice raw, const char *path, FileTraits traits,
                        Error *error);

void commit_free(Commit *commit);

#endif
