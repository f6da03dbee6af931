/* Conflicts side by side, with the result of the choice below them. */
#ifndef PLEACH_MERGING_SPLIT_VIEW_H
#define PLEACH_MERGING_SPLIT_VIEW_H

#include "merge/request/request.h"
#include "ui/editor/action.h"

/* Returns whether every conflict that needs a person is decided and the person wants that
 * applied; true at once if there is none. Otherwise the decisions are kept for next time, and a
 * failure is left in the editor's message. */
bool split_view_run(Editor *editor, Merge *const *merges, size_t count);

#endif
