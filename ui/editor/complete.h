/* The list of completions. It opens by itself as one types, and then takes only Tab, Up and
 * Down, so that it is never in the way. */
#ifndef PLEACH_EDITOR_COMPLETE_H
#define PLEACH_EDITOR_COMPLETE_H

#include "model/edit/completion.h"
#include "ui/editor/action.h"
#include "ui/screen/keys.h"
#include "ui/screen/paint.h"

/* The names that could go at the cursor. All zeros is a closed list. */
typedef struct {
    Blank blank; /* of no kind while the list is closed */
    Completions list;
    Offsets shown; /* indices of the names: those that fit what is typed */
    size_t chosen, top;
    bool has_focus; /* asked for, or moved in, so Enter is its own */
} Completion;

void complete_free(Completion *completion);

/* Each key is offered to the list first; returns whether it has used it. */
bool complete_takes_key(Editor *editor, Key key);
/* Opens, narrows or closes the list after a key that it did not use. NO_KEY closes it. */
void complete_follow_key(Editor *editor, Key key);

/* Reads the sheet's schema, unless that is done and the document still names the same. */
void complete_load_schema(Editor *editor);
/* Paints the list at editor->cursor, inside the text's area. */
void complete_paint(Editor *editor, Area area);

Action complete_at_cursor;

#endif
