/* A file going back in time, one step after the other. Undoing a step and matching its two texts
 * costs a pass over the file, so a step whose lineage says all that is wanted can be skipped.
 * Skipped steps are undone together, if a later one needs its texts. */
#ifndef PLEACH_WORKSPACE_REWIND_H
#define PLEACH_WORKSPACE_REWIND_H

#include "merge/diff/diff.h"
#include "src/store/steps.h"

/* All zeros at first but for the first two. It must stay where it is until rewind_free. */
typedef struct {
    const char *path;
    const Vocabulary *vocabulary;
    Span skipped; /* indices of the steps that `older` still has in it */
    Buffer older_content, newer_content;
    Source older, newer; /* before and after the step that was undone last */
    Diff diff;           /* between them */
} Rewind;

/* Makes `older` a copy of the content to go back from. */
bool rewind_start(Rewind *rewind, Slice content, FileTraits traits, Error *error);

/* Each step, from the last one backwards, gets one of these two. */
void rewind_skip(Rewind *rewind, size_t index);
bool rewind_step(Rewind *rewind, const Steps *steps, size_t index, Error *error);

void rewind_free(Rewind *rewind);

#endif
