/* An XSD as patterns. Components are told apart by their local names. */
#ifndef PLEACH_GRAMMAR_XSD_H
#define PLEACH_GRAMMAR_XSD_H

#include "model/grammar/load.h"

/* Good enough for completion, and not for validation. */
bool grammar_load_xsd(Grammar *grammar, Locator *locator, const char *path, Error *error);

#endif
