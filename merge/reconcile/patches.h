/* The part of a result that other choices would change, written without the rest. */
#ifndef PLEACH_RECONCILE_PATCHES_H
#define PLEACH_RECONCILE_PATCHES_H

#include "merge/reconcile/state.h"

/* All zeros at first; release `output` with emit_output_free. */
typedef struct {
    Output output; /* one element, and the tags of its ancestors */
    Span replaced; /* in the earlier result */
    Slice bytes;   /* in `output` */
} Patch;

/* Finds what to change in `earlier`, a well-formed result, for the changes that are live now. False
 * if it has no patch to offer, for any reason: the caller then writes all of the result, which
 * reports a lack of memory that lasts. */
bool patch_find(Merge *merge, const Output *earlier, Patch *patch);

/* Brings the result that the patch was found for up to date. False if memory runs out. */
bool patch_apply(const Merge *merge, const Patch *patch, Output *output);

/* Notes in a result which changes it was written with. False if memory runs out. */
bool patch_note_states(const Merge *merge, Output *output);

#endif
