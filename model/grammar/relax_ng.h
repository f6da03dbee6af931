/* A RELAX NG schema as patterns: section 4 of its specification, in one walk over the trees. */
#ifndef PLEACH_GRAMMAR_RELAX_NG_H
#define PLEACH_GRAMMAR_RELAX_NG_H

#include "model/grammar/load.h"

/* In either syntax. */
bool grammar_load_relax_ng(Grammar *grammar, Locator *locator, const char *path, Error *error);

#endif
