/* The list of completions. Until it is asked for, it takes only Tab, Up and Down. */
#ifndef PLEACH_EDITOR_COMPLETE_H
#define PLEACH_EDITOR_COMPLETE_H

#include "ui/editor/editor.h"
#include "ui/screen/keys.h"
#include "ui/screen/paint.h"

/* Each key is offered to the list first, and the list follows those it does not take.
 */
bool complete_takes_key(Editor *editor, Key key);
void complete_follow_key(Editor *editor, Key key);
/* Reads the schema for completion, unless that is done. */
void complete_load_schema(Editor *editor);
void complete_paint(Editor *editor, Area area);

Action complete_at_cursor;

#endif
