/* Conflicts side by side, with the result of the choice below them. */
#ifndef PLEACH_MERGING_SPLIT_VIEW_H
#define PLEACH_MERGING_SPLIT_VIEW_H

#include "merge/request/request.h"
#include "ui/editor/action.h"

/* Succeeds once every conflict that needs a person is decided and the person wants that applied;
 * at once if there is none. Leaving it is action_cancelled. Unless it succeeds, the decisions
 * are kept for next time. */
bool split_view_run(Editor *editor, Merge *const *merges, size_t count, Error *error);

#endif
