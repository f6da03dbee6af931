/* Telling a diff's changes one by one, each with its node's path, its line and its text. */
#ifndef PLEACH_WORKSPACE_AUDIENCE_H
#define PLEACH_WORKSPACE_AUDIENCE_H

#include "merge/changes/history.h"
#include "merge/changes/summary.h"
#include "model/source/source.h"
#include "model/support/text.h"

/* Who is told. The arguments last for one call, and `position` is in the newer text. */
typedef struct {
    void *context;
    bool (*change)(void *context, const Summary *summary, const char *node, Position position,
                   Error *error);
} Audience;

/* Appends lines for people: removed and added text start with "-" and "+". */
Audience audience_of_lines(Buffer *lines);

/* The changes of a diff between two sources; `subjects` is as for summary_each_change. */
bool audience_tell_diff(Diff *diff, const Source *older, const Source *newer,
                        const Subjects *subjects, Audience audience, Error *error);

#endif
