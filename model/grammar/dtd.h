/* A DTD as patterns. */
#ifndef PLEACH_GRAMMAR_DTD_H
#define PLEACH_GRAMMAR_DTD_H

#include "model/grammar/load.h"

/* With an empty `root`, any element may be that. The start is PATTERN_NOTHING if the DTD declares
 * no element. */
bool grammar_load_dtd(Grammar *grammar, const Doctype *doctype, Slice root, Error *error);

#endif
