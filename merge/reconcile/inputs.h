/* From three files to three matched trees. */
#ifndef PLEACH_RECONCILE_INPUTS_H
#define PLEACH_RECONCILE_INPUTS_H

#include "merge/reconcile/state.h"

/* Stages before `settle` note a lack of memory in histories.failed. */

/* Decodes, checks and matches the three files. */
bool inputs_read(Merge *merge, Error *error);
/* An offset in a version's given text for one in the text that is merged, and the reverse. */
size_t inputs_given_offset(const Merge *merge, Version version, size_t offset);
size_t inputs_merged_offset(const Merge *merge, Version version, size_t offset);

#endif
