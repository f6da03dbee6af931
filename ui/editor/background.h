/* What the editor does while nobody types: examining the sheet, and looking at the disk and the
 * repository. */
#ifndef PLEACH_EDITOR_BACKGROUND_H
#define PLEACH_EDITOR_BACKGROUND_H

#include "model/support/buffer.h"
#include "ui/editor/action.h"
#include "ui/editor/sheet.h"
#include "ui/screen/job.h"

/* There is one job at a time. All zeros is idle. */
typedef struct {
    Job job;
    const Sheet *sheet; /* that was last examined; only compared, since it may be closed */
    size_t operations;  /* that it had then; NO_OFFSET for a look for versions */
    uint64_t last_tick, last_survey, last_fetch; /* by terminal_milliseconds */
} Background;

/* Starts and collects what is due, without waiting, and returns the milliseconds until more is.
 * Sets `*has_news` if the screen should be painted, and otherwise leaves it. */
int background_work_while_idle(Editor *editor, bool *has_news);

/* Kills the job. Call it before using the workspace, which the job may have locked, or before
 * changing a file that it reads. */
void background_stop(Editor *editor);

/* Makes the sheet's findings current, and waits for that; Esc stops it. */
bool background_examine_now(Editor *editor, Error *error);

/* Runs other work while the screen names the `activity`, and replaces `result` by the work's.
 * Stopping it by Esc is an ERROR_REFUSED. */
bool background_wait_for(Editor *editor, const char *activity, Work work, void *context,
                         Buffer *result, Error *error);

#endif
