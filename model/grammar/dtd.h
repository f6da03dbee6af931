/* A DTD as patterns. */
#ifndef PLEACH_GRAMMAR_DTD_H
#define PLEACH_GRAMMAR_DTD_H

#include "model/grammar/pattern.h"
#include "model/xml/doctype.h"

/* Starts `grammar` afresh; release it with grammar_free even after a failure. With an empty `root`,
 * any element may be that. The start is PATTERN_NOT_ALLOWED if the DTD declares no element. */
bool grammar_load_dtd(Grammar *grammar, const Doctype *doctype, Slice root, Error *error);

#endif
