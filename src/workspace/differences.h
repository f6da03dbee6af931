/* How files differ between versions, in terms of nodes and words. */
#ifndef PLEACH_WORKSPACE_DIFFERENCES_H
#define PLEACH_WORKSPACE_DIFFERENCES_H

#include "merge/changes/history.h"
#include "merge/changes/summary.h"
#include "src/compare/difference.h"
#include "src/workspace/tracking.h"

/* Who is told of typed changes. Arguments last for one call. */
typedef struct {
    void *context;
    bool (*change)(void *context, const Summary *summary, const char *node, Position position,
                   Error *error);
} Audience;

/* Appends lines for people: removed and added text start with "-" and "+". */
Audience differences_as_lines(Buffer *lines);

#define WORKING_FILES NO_OFFSET

/* From version `versions.start` to `versions.end`, which may be WORKING_FILES. With no paths, all.
 */
bool differences_tell(Workspace *workspace, Span versions, const Paths *paths,
                      DifferenceVisitor visitor, Error *error);

/* The changes of a diff between two sources; `subjects` is as for diff_each_change. */
bool differences_tell_of_file(Diff *diff, const Source *older, const Source *newer,
                              const Subjects *subjects, Audience audience, Error *error);

#endif
