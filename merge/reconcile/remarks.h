/* What merges, but deserves a look. Two authors in one sentence are found in phrases.c. */
#ifndef PLEACH_RECONCILE_REMARKS_H
#define PLEACH_RECONCILE_REMARKS_H

#include "merge/reconcile/state.h"

void remarks_add(Merge *merge, RemarkKind kind, Change *subject, Change *other, Node *node);
void remarks_find(Merge *merge);
/* Whether both changes are in the settled result, and nobody was asked about them. */
bool remark_stands(const Remark *remark);
const char *remark_text(const Remark *remark);

#endif
