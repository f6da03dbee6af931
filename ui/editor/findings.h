/* What is known about a sheet beyond its text: how it stands in its workspace, and its errors. */
#ifndef PLEACH_EDITOR_FINDINGS_H
#define PLEACH_EDITOR_FINDINGS_H

#include "model/book/links.h"
#include "model/lineage/operation.h"
#include "model/support/array.h"
#include "model/support/buffer.h"
#include "ui/editor/host.h"

/* Each an ERROR_CONTENT. */
typedef ARRAY(Error) Problems;

typedef enum { CHECKED_NOTHING, CHECKED_WITHOUT_SCHEMA, CHECKED_IN_PART, CHECKED_IN_FULL } Coverage;

/* What the last examination found out. Its offsets follow the edits since. */
typedef struct {
    Survey survey;
    Problems problems;
    Coverage coverage;
    Buffer caveat; /* what was not checked */
    LinkTargets targets;
    size_t shared_conflicts;
} Findings;

/* Leaves them all zeros. */
void findings_free(Findings *findings);

/* Carries every place over one operation. */
void findings_follow(Findings *findings, const Operation *operation);
/* Drops all that has a place, until the next examination. */
void findings_forget_places(Findings *findings);

#endif
