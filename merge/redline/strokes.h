/* From aligned tokens to the strokes that are shown. Private to merge/redline. */
#ifndef PLEACH_REDLINE_STROKES_H
#define PLEACH_REDLINE_STROKES_H

#include "merge/redline/alignment.h"
#include "merge/redline/drafting.h"

/* Appends the strokes of an amendment, and counts its words. What is far from any change is
 * omitted, and so are a paragraph's own tags if they are bare and unchanged. */
void strokes_write(Drafting *drafting, Amendment *amendment, Tokens tokens[AGE_COUNT],
                   const Hunks *hunks);

/* Appends a removed or an added text as a single stroke, and counts its words. */
void strokes_write_unsplit(Drafting *drafting, Amendment *amendment, Age age, Slice text);

#endif
