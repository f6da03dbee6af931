/* An XSD as patterns, closely enough for completion but not for validation. */
#ifndef PLEACH_GRAMMAR_XSD_H
#define PLEACH_GRAMMAR_XSD_H

#include "model/grammar/pattern.h"
#include "model/xml/locator.h"

/* Starts `grammar` afresh; release it with grammar_free even after a failure. */
bool grammar_load_xsd(Grammar *grammar, Locator *locator, const char *path, Error *error);

#endif
