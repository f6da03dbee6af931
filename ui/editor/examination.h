/* One look at the sheet that is shown, made in the background, and what the editor does with its
 * answer. */
#ifndef PLEACH_EDITOR_EXAMINATION_H
#define PLEACH_EDITOR_EXAMINATION_H

#include "model/support/buffer.h"
#include "ui/editor/action.h"

typedef enum {
    LOOK_AT_ALL,       /* check, survey and validate the text */
    LOOK_FOR_VERSIONS, /* only ask how the file stands in its workspace */
} Look;

typedef struct {
    Editor *editor;
    Look look;
    bool fetches; /* from the repository first */
} Examination;

/* A Work, with an Examination. It also writes the NOTE_BASE of the sheet's journal, which would
 * take too long between two keys. */
bool examination_run(void *context, Buffer *answer, Error *error);

/* Takes the answer into the sheet that is shown. `operations` is how many the document had when a
 * LOOK_AT_ALL began, and NO_OFFSET after the other look. Findings on an older text are dropped. */
void examination_take_answer(Editor *editor, Slice answer, size_t operations);

#endif
