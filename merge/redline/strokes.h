/* From aligned tokens to the strokes that are shown. Private to merge/redline. */
#ifndef PLEACH_REDLINE_STROKES_H
#define PLEACH_REDLINE_STROKES_H

#include "merge/redline/alignment.h"

/* A redline while it is made. */
typedef struct {
    Redline *redline;
    Diff *diff;
    const Source *const *sources;
    unsigned extras;
    bool failed;
} Drafting;

/* Copies a piece of a version's text into the redline, as people should see it. */
Span drafting_keep(Drafting *drafting, Age age, Slice text);

/* Appends the strokes of an amendment, and counts its words. What is far from any change is
 * omitted, and so are a paragraph's own tags if they are bare and unchanged. */
void strokes_write(Drafting *drafting, Amendment *amendment, Tokens tokens[AGE_COUNT],
                   const Hunks *hunks);

/* Appends an amendment that is a single stroke. */
void strokes_write_whole(Drafting *drafting, Amendment *amendment, Age age, Slice text);

/* Appends an edit to the last amendment's reversals, if they are wanted. */
void amendments_add_reversal(Drafting *drafting, Span place, Slice text);

#endif
