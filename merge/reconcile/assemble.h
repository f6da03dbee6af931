/* Writing a result whose conflicts are still open: between markers, or shared. */
#ifndef PLEACH_ASSEMBLE_H
#define PLEACH_ASSEMBLE_H

#include "merge/merge.h"

/* `*file` belongs to the merge and lasts until the next call on it. */
bool assemble_open_conflicts(Merge *merge, Markers markers, Slice *file, Error *error);

#endif
