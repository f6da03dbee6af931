/* What the editor does while nobody types: checking, validating, and looking at the disk. */
#ifndef PLEACH_EDITOR_BACKGROUND_H
#define PLEACH_EDITOR_BACKGROUND_H

#include "ui/editor/editor.h"

/* Does what is due while no key is waiting; returns the milliseconds until more is.
 */
int background_work_while_idle(Editor *editor, bool *has_news);
/* Whether the sheet has no draft, so that it can be merged or saved without a word to the user. */
bool background_is_at_rest(Editor *editor);
/* Looks at the sheet now, and waits for the findings. */
bool background_examine_now(Editor *editor, Error *error);
/* Runs work in the background while the screen says so; Esc stops it. */
bool background_wait_for(Editor *editor, const char *activity, Work work, void *context,
                         Buffer *result, Error *error);

#endif
