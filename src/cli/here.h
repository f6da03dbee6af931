/* What the commands that work in a workspace share. */
#ifndef PLEACH_CLI_HERE_H
#define PLEACH_CLI_HERE_H

#include "src/cli/arguments.h"
#include "src/cli/json.h"
#include "src/workspace/tracking.h"
#include "src/workspace/working.h"

/* A command at work in its workspace. It must stay where it is. */
typedef struct {
    const Arguments *arguments;
    Workspace workspace;
    Paths paths; /* the operands that are paths, as the workspace has them */
    Json writer;
    Json *json;    /* NULL without --json */
    void *context; /* the task's */
} Here;

/* Whether the versions of a repository on another machine are fetched before the work. */
typedef enum {
    FETCH_FOR_REVISION, /* as the next, but only with -r, which may name a new version */
    FETCH_IF_POSSIBLE,  /* out of reach, the work goes on with the versions at hand */
    FETCH_OR_FAIL,
} Fetching;

#define ALL_OPERANDS SIZE_MAX

typedef struct {
    bool (*work)(Here *here, Error *error);
    void *context;
    size_t path_count; /* so many operands, or as many as there are, are paths */
    Fetching fetching;
    bool may_set_aside; /* in passing, and that is then named */
} HereTask;

/* Opens the workspace of the first path, or else of the current folder, and does the work in it. */
bool here_run(const Arguments *arguments, HereTask task, Error *error);

/* The value of -r; `fallback` without it. */
bool here_chosen_version(Here *here, size_t fallback, size_t *version, Error *error);
/* The same for A:B. An end that is not given stays as it is. A value with no colon is the start,
 * and sets `*is_single`. */
bool here_chosen_range(Here *here, Span *versions, bool *is_single, Error *error);

/* Tells of the author's claims that others broke. The workspace must be connected. */
void here_tell_broken_claims(Here *here, const char *author);

/* Connects, and loads and checks the file that the first path names. Free `working` in any case. */
bool here_load_file(Here *here, const Tracked **tracked, Working *working, Error *error);

#endif
