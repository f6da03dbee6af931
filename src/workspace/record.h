/* What the workspace has recorded of a file since its reference: the state that was last seen, and
 * the lineage that leads there. All that writes belongs inside a transaction. */
#ifndef PLEACH_WORKSPACE_RECORD_H
#define PLEACH_WORKSPACE_RECORD_H

#include "src/workspace/workspace.h"

/* An editor may record a state that it never saves, to pin a node in it. So the lineage to the file
 * that it had loaded is kept too. */
typedef struct {
    Digest digest; /* unset if there is none */
    Lineage lineage;
} LoadedState;

/* All zeros at first; release with record_free. */
typedef struct {
    bool exists;
    Buffer content;
    Lineage lineage; /* unknown in a record of format 1 */
    LoadedState loaded;
} Record;

/* Fills an empty record, whose `exists` stays false if there is none. */
bool record_read(Workspace *workspace, const Tracked *tracked, Slice reference, Record *record,
                 Error *error);
void record_free(Record *record);

/* `delta` and `lineage` lead from the reference to the state. */
bool record_write(Workspace *workspace, const Tracked *tracked, const Delta *delta,
                  const Lineage *lineage, const LoadedState *loaded, Error *error);
bool record_forget(Workspace *workspace, const Tracked *tracked, Error *error);

#endif
