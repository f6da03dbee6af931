/* What the split view shows: the list of conflicts, and the texts and panes of one of them. */
#ifndef PLEACH_MERGING_SPLIT_STATE_H
#define PLEACH_MERGING_SPLIT_STATE_H

#include "merge/request/request.h"
#include "merge/three_way/report.h"
#include "model/support/array.h"
#include "model/support/buffer.h"
#include "ui/editor/action.h"
#include "ui/merging/panes.h"
#include "ui/merging/scopes.h"

/* The title, two rules and the hints. */
enum { SPLIT_FRAME_ROWS = 4 };

typedef struct {
    Merge *merge;
    size_t index; /* among its conflicts */
} SplitItem;

/* Set the first three fields and zero the rest; release with split_state_free. */
typedef struct {
    Editor *editor;
    Merge *const *merges;
    size_t merge_count;
    Offsets listed;         /* for each merge, how many of its conflicts have been looked at */
    ARRAY(SplitItem) items; /* those for a person; it only grows */
    size_t shown;

    /* Of the conflict that is shown. */
    Report report;
    Buffer texts[VERSION_COUNT], result_text; /* whole files */
    Scopes scopes;
    size_t scope;                  /* the index of the one in use */
    size_t base_scope, base_focus; /* for which `base_window` was found */
    Span base_window;
    Pane panes[SIDE_COUNT], result;
    size_t top, result_top;
    int width; /* that the panes were laid out for */

    bool shows_base; /* in the lower pane */
    bool lists_operations;
    size_t operation, operation_top;
} SplitState;

void split_state_free(SplitState *split);

SplitItem split_state_item(const SplitState *split);
/* Of the two upper panes. */
int split_state_pane_height(void);

/* Adds the conflicts that are not listed yet, since a choice can uncover new ones. False if memory
 * runs out. */
bool split_state_list_conflicts(SplitState *split);

/* Turns to the item with this index. Each of these three includes the next. */
bool split_state_turn_to(SplitState *split, size_t shown, Error *error);
/* After a choice. */
bool split_state_refresh(SplitState *split, Error *error);
/* After a change of the scope, the lower pane or the screen's size. */
bool split_state_lay_out(SplitState *split, Error *error);

#endif
