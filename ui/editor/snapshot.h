/* A sheet as it would be saved, in the form that the host takes. */
#ifndef PLEACH_EDITOR_SNAPSHOT_H
#define PLEACH_EDITOR_SNAPSHOT_H

#include "model/edit/edited.h"
#include "model/encoding/encoding.h"
#include "model/support/buffer.h"
#include "ui/editor/sheet.h"

/* It borrows from the sheet, and must stay where it is until snapshot_free. */
typedef struct {
    Buffer text, room; /* for `content` and for the encoded bytes, where they are not borrowed */
    Slice content;     /* the text, which is the sheet's own if nothing has changed */
    Encoding encoding;
    Lineage lineage;
    Edited file;
} Snapshot;

typedef enum {
    AS_IT_IS,
    /* Refuses a draft or a character that cannot be written, and moves the cursor there. */
    IF_SOUND,
} Strictness;

/* Call snapshot_free whether or not this succeeds. */
bool snapshot_take(Sheet *sheet, Strictness strictness, Snapshot *snapshot, Error *error);
void snapshot_free(Snapshot *snapshot);

#endif
