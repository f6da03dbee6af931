/* Reading a schema as patterns. Each function starts `grammar` afresh; release it with grammar_free
 * whether or not that succeeds. */
#ifndef PLEACH_GRAMMAR_LOAD_H
#define PLEACH_GRAMMAR_LOAD_H

#include "model/grammar/pattern.h"
#include "model/xml/doctype.h"

/* In either syntax. */
bool grammar_load_relax_ng(Grammar *grammar, Locator *locator, const char *path, Error *error);

/* With an empty `root`, any element may be that. The start is PATTERN_NOTHING if the DTD declares
 * no element. */
bool grammar_load_dtd(Grammar *grammar, const Doctype *doctype, Slice root, Error *error);

/* Good enough for completion, and not for validation. */
bool grammar_load_xsd(Grammar *grammar, Locator *locator, const char *path, Error *error);

#endif
