/* Who wrote each word of a file, through moves and renames. */
#ifndef PLEACH_WORKSPACE_BLAME_H
#define PLEACH_WORKSPACE_BLAME_H

#include "src/store/steps.h"
#include "src/workspace/working.h"

typedef struct {
    Span span;     /* a word or a tag of the source */
    Credit credit; /* version 0 and no author: not committed yet */
} Blamed;

/* Release with blame_free. */
typedef struct {
    ARRAY(Blamed) words;  /* in order */
    const Source *source; /* working->now, or `earlier` */
    Source earlier;
    Buffer content;
    Steps steps; /* holds the authors' names */
} Blame;

/* Of the file as `version` has it, or with WORKING_FILES as it is. The workspace must be connected,
 * and `working` checked. `blame` must stay where it is; free it whether or not this succeeds. */
bool blame_find(Workspace *workspace, const Tracked *tracked, Working *working, size_t version,
                Blame *blame, Error *error);
void blame_free(Blame *blame);

#endif
