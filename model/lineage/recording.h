/* From the operations that an editor has recorded to their lineage. */
#ifndef PLEACH_LINEAGE_RECORDING_H
#define PLEACH_LINEAGE_RECORDING_H

#include "model/lineage/lineage.h"
#include "model/lineage/operation.h"

/* Replaces `lineage` by the net effect of operations applied one after another, each `at` counting
 * in the text of its moment. False if memory runs out. */
bool recording_lineage(const Operations *operations, size_t older_size, Lineage *lineage);

/* The name under which these bytes leave and return as a parcel. */
uint64_t recording_parcel_key(Slice bytes);

#endif
