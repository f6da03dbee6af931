/* Giving a sheet another text, while the cursor, the folds and the findings keep their places. */
#ifndef PLEACH_EDITOR_RELOAD_H
#define PLEACH_EDITOR_RELOAD_H

#include "model/lineage/lineage.h"
#include "model/support/buffer.h"
#include "model/tree/kinds.h"
#include "ui/editor/sheet.h"
#include "ui/editor/snapshot.h"

/* Makes the document's text `text`, which must be as well-formed as its format says, in one undo
 * step. What survives is inferred, as for an edit by another tool. */
bool reload_with_text(Sheet *sheet, Slice text, Error *error);

/* Notes that the file now holds the snapshot, whose bytes it may take. */
bool reload_after_save(Sheet *sheet, Snapshot *snapshot, uint64_t stamp, Error *error);

/* A file made of the document, the local side, and of what is on disk. */
typedef struct {
    Slice file;
    Lineage lineages[SIDE_COUNT]; /* from each side; they may be unknown */
} Merged;

/* Takes in what is now on disk, whose bytes it takes, and with `merged`, unless NULL, makes the
 * document that instead, unsaved. If the text changes, undo ends here. */
bool reload_from_disk(Sheet *sheet, Buffer *on_disk, uint64_t stamp, const Merged *merged,
                      Error *error);

#endif
