/* Writing a result whose conflicts are still open: between markers, or shared. */
#ifndef PLEACH_THREE_WAY_ASSEMBLE_H
#define PLEACH_THREE_WAY_ASSEMBLE_H

#include "merge/markers/markers.h"
#include "merge/request/request.h"

/* `*file` belongs to the merge and lasts until the next call on it. */
bool assemble_open_conflicts(Merge *merge, Markers markers, Slice *file, Error *error);

#endif
