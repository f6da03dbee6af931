/* From a matching to the operations that turn its base into the other version. */
#ifndef PLEACH_DIFF_EDIT_SCRIPT_H
#define PLEACH_DIFF_EDIT_SCRIPT_H

#include "merge/diff/matching.h"
#include "model/lineage/operation.h"

/* Replaces `delta`, whose operations then point into the two texts. The matching must be finished,
 * with no closed pairs. False if memory runs out. */
bool edit_script_write(const Matching *matching, Delta *delta);

#endif
