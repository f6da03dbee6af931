/* From three files to three matched trees. */
#ifndef PLEACH_RECONCILE_INPUTS_H
#define PLEACH_RECONCILE_INPUTS_H

#include "merge/reconcile/state.h"

/* Decodes, checks and matches the three files. A file that is not well-formed is no failure: the
 * format falls back to lines. */
bool inputs_read(Merge *merge, Error *error);

/* An offset in a version's given text for one in the text that is merged, and the reverse. The two
 * differ if line ends or encodings were made alike. */
size_t inputs_given_offset(const Merge *merge, Version version, size_t offset);
size_t inputs_merged_offset(const Merge *merge, Version version, size_t offset);

#endif
