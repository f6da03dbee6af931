/* Schematron, as far as XPath 1.0 serves. */
#ifndef PLEACH_GRAMMAR_SCHEMATRON_H
#define PLEACH_GRAMMAR_SCHEMATRON_H

#include "model/xml/locator.h"
#include "model/xml/problems.h"

#include <libxml/tree.h>

/* Checks the tree of `text` against the rules in a file, which may be a RELAX NG schema that embeds
 * them. If some need more than XPath 1.0, says so in one SEVERITY_UNCHECKED. Fails if the file
 * cannot be read. */
bool schematron_validate(Locator *locator, const char *path, xmlDoc *tree, Slice text,
                         Reporter reporter, Error *error);

#endif
