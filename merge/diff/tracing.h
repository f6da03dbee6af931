/* From a matching back to lineage, so that what was inferred once can be stored and composed like
 * what was recorded. Matching by that lineage gives the same pairs again. */
#ifndef PLEACH_DIFF_TRACING_H
#define PLEACH_DIFF_TRACING_H

#include "merge/diff/diff.h"

/* Each replaces its trace or lineage. Only XML and text have a known lineage. */
bool diff_trace(const Diff *diff, Trace *trace, Error *error);
bool diff_lineage(const Diff *diff, Lineage *lineage, Error *error);
/* Matches two texts by inference, for their lineage alone. `vocabulary` may be NULL. */
bool diff_infer(Slice older, Slice newer, Format format, const Vocabulary *vocabulary,
                Lineage *lineage, Error *error);
/* Adds to the diff's own lineage the nodes whose bytes came back. Later steps may change
 * them, and then nothing else would tell. */
bool diff_mend_lineage(const Diff *diff, Lineage *lineage, Error *error);
/* Makes a lineage that ends at `older` lead on to `newer`, which another tool wrote. One that is
 * unknown stays so. */
bool diff_infer_onward(Slice older, Slice newer, Format format, const Vocabulary *vocabulary,
                       Lineage *lineage, Error *error);

#endif
