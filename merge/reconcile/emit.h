/* Writing the result: the base with all live changes. */
#ifndef PLEACH_RECONCILE_EMIT_H
#define PLEACH_RECONCILE_EMIT_H

#include "merge/request/request.h"
#include "model/tree/tree.h"

/* Where a result has an element of the base that was put together from its parts. */
typedef struct {
    const Node *node;
    Span span;
} Place;

/* For each compound, whether it is live, and how. */
typedef ARRAY(uint8_t) ChangeStates;

/* All zeros at first, but for what is wanted of it. Release with emit_output_free. */
typedef struct {
    Buffer text;     /* UTF-8, unless the files are merged as bytes */
    Spans untouched; /* elements copied in their old place, which a check can skip */
    bool wants_traces;
    Trace traces[SIDE_COUNT]; /* from each side's text to this one */

    /* For patches.c. */
    const Node *focus; /* if set, all elements are left out but this one and those around it */
    bool wants_places;
    ARRAY(Place) places;
    ChangeStates states;
} Output;

/* Replaces what `output` holds by the result, unchecked. False if memory runs out. */
bool emit_result(const Merge *merge, Output *output);
void emit_output_free(Output *output);

#endif
