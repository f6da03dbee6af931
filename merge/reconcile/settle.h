/* Writing a result that is sound: well-formed, and valid if both sides are. */
#ifndef PLEACH_RECONCILE_SETTLE_H
#define PLEACH_RECONCILE_SETTLE_H

#include "merge/reconcile/state.h"

typedef enum { TEST_FORM, TEST_FORM_AND_VALIDITY } OutputTest;

/* Points merge->output at the sound result of the present choices, with open conflicts taking
 * `undecided`. That can add conflicts. It costs little if nothing has changed. */
bool settle_result(Merge *merge, Side undecided, Error *error);

/* settle_result for the local side, where there is no Error to fill. A lack of memory stays in
 * merge->failed, and any other failure comes again with the next settle_result. */
bool settle_quietly(Merge *merge);

/* Tries to bring a sound result for earlier choices up to date by a patch. If that is false, for
 * any reason, `output` must be written anew. */
bool settle_by_patch(Merge *merge, Output *output);

/* Writes the live changes, cancelling those that are ill-formed without the cancelled ones. Of two
 * that break the document together, the local one gives way, unless it is being restored. */
bool settle_emit_sound(Merge *merge, Output *output, Error *error);

/* Fills `fault`, which is ERROR_NONE if the output is sound. */
void settle_test_output(Merge *merge, const Output *output, OutputTest test, Error *fault);

#endif
