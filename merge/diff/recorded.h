/* The stage of matching for edits whose lineage is known. */
#ifndef PLEACH_DIFF_RECORDED_H
#define PLEACH_DIFF_RECORDED_H

#include "merge/diff/matching.h"
#include "model/lineage/trace.h"

/* Completes a new matching of XML or text by `kept`, the bytes that survive. Fails only when memory
 * runs out. */
bool recorded_match(Matching *matching, const Trace *kept);

#endif
