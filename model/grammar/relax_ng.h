/* A RELAX NG schema, in either syntax, as patterns. */
#ifndef PLEACH_GRAMMAR_RELAX_NG_H
#define PLEACH_GRAMMAR_RELAX_NG_H

#include "model/grammar/pattern.h"
#include "model/xml/locator.h"

/* Starts `grammar` afresh; release it with grammar_free even after a failure. */
bool grammar_load_relax_ng(Grammar *grammar, Locator *locator, const char *path, Error *error);

#endif
