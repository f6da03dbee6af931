/* Writing the result. Subtrees that nobody touched are copied as bytes. */
#ifndef PLEACH_RECONCILE_EMIT_H
#define PLEACH_RECONCILE_EMIT_H

#include "merge/reconcile/state.h"

/* Replaces `output` by the base with all live changes. False if memory runs out. */
bool emit_result(const Merge *merge, Output *output);
void emit_output_free(Output *output);

#endif
