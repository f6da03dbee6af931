/* Conflicts side by side, with the result of the choice below them. */
#ifndef PLEACH_MERGING_SPLIT_VIEW_H
#define PLEACH_MERGING_SPLIT_VIEW_H

#include "ui/editor/editor.h"

/* Returns whether every conflict that needs a person is decided and the person wants that applied;
 * at once if there is none. Decisions are kept for next time if they leave. */
bool split_view_run(Editor *editor, Merge *const *merges, size_t count);

/* The keys of the views other than the editor, for the help. An entry with no keys is a heading,
 * and one with no help ends the table. */
typedef struct {
    const char *keys, *help;
} ViewKey;

extern const ViewKey VIEW_KEYS[];

#endif
