/* Changes that are each fine can together break a document. No rule foresees every way, so the
 * result is checked, and the changes behind a fault are found by bisection. */
#ifndef PLEACH_RECONCILE_SETTLE_H
#define PLEACH_RECONCILE_SETTLE_H

#include "merge/reconcile/state.h"

/* Emits and checks merge->output, turning faults into conflicts until it is sound. */
bool settle_result(Merge *merge, Side undecided, Error *error);
/* Whether a patch has made a sound result of one for earlier choices. */
bool settle_by_patch(Merge *merge, Output *output);
/* Emits the live changes, cancelling those that are ill-formed without the cancelled ones. */
bool settle_emit_sound(Merge *merge, Output *output, Error *error);
/* Fills `fault`, which is ERROR_NONE if the output is sound. */
void settle_test_output(Merge *merge, const Output *output, Test test, Error *fault);

/* The text in the result's encoding; `*file` lasts until the next call. */
bool settle_encode_result(Merge *merge, Slice text, Slice *file, Error *error);

#endif
