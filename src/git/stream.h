/* Reading git's fast-import stream, as git-fast-import(1) describes it. */
#ifndef PLEACH_GIT_STREAM_H
#define PLEACH_GIT_STREAM_H

#include "model/support/arena.h"
#include "model/support/array.h"
#include "model/support/error.h"

/* The only modes that a GitChange has. */
enum {
    GIT_MODE_FILE = 0100644,
    GIT_MODE_EXECUTABLE = 0100755,
    GIT_MODE_LINK = 0120000,
    GIT_MODE_SUBMODULE = 0160000
};

typedef enum { GIT_MODIFY, GIT_DELETE, GIT_RENAME, GIT_COPY, GIT_DELETE_ALL } GitVerb;

typedef struct {
    GitVerb verb;
    unsigned mode;
    const char *path;
    const char *source; /* of a rename or a copy */
    Slice content;
} GitChange;

typedef struct {
    size_t parent;   /* the first one's index, which is lower; NO_OFFSET if it has none */
    Slice signature; /* the lines for author, committer and encoding */
    Slice author;    /* the name alone, or the address if there is none */
    uint64_t time;
    Slice message;
    Span changes; /* in the stream's list */
} GitCommit;

typedef struct {
    Slice name;    /* such as refs/heads/main */
    size_t commit; /* NO_OFFSET if it has none */
} GitRef;

/* It borrows the stream's bytes. All zeros at first; release with git_stream_free. */
typedef struct {
    ARRAY(GitCommit) commits;
    ARRAY(GitChange) changes;
    ARRAY(GitRef) refs;
    Arena paths;
} GitStream;

/* A stream that is cut or damaged is an ERROR_CONTENT, and leaves the commits that were complete
 * before that place. */
bool git_stream_read(Slice bytes, GitStream *stream, Error *error);
void git_stream_free(GitStream *stream);

/* Whether these are lines that a commit may have for author, committer and encoding. */
bool git_signature_is_sound(Slice lines);

#endif
