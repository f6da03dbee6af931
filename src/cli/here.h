/* What the commands that work in a workspace share. */
#ifndef PLEACH_CLI_HERE_H
#define PLEACH_CLI_HERE_H

#include "src/cli/arguments.h"
#include "src/cli/json.h"
#include "src/workspace/tracking.h"
#include "src/workspace/working.h"

/* It must stay where it is. */
typedef struct {
    const Arguments *arguments;
    Workspace workspace;
    Paths paths; /* the operands that are paths, as the workspace has them */
    Json writer;
    Json *json; /* NULL without --json */
} Here;

/* Opens the workspace of the current folder, or else of the first path, and runs `work` in it. The
 * first `path_count` operands, or as many as there are, are paths. */
bool here_work(const Arguments *arguments, size_t path_count,
               bool (*work)(Here *here, Error *error), Error *error);

/* The same for work that may set something aside in passing, which is then named. */
bool here_work_shelving(const Arguments *arguments, size_t path_count,
                        bool (*work)(Here *here, Error *error), Error *error);

/* The value of -r; `fallback` without it. */
bool here_chosen_version(Here *here, size_t fallback, size_t *version, Error *error);
/* The same for A:B. An end that is not given stays as it is. */
bool here_chosen_range(Here *here, Span *versions, bool *is_single, Error *error);

/* The workspace must be connected. */
void here_tell_broken_claims(Here *here, const char *author);

/* Connects, and loads and checks the file that the first path names. Free `working` in any case. */
bool here_load_file(Here *here, const Tracked **tracked, Working *working, Error *error);

#endif
