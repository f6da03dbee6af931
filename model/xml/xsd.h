/* Validation against a W3C XML Schema, through libxml2. Private to model/. */
#ifndef PLEACH_XML_XSD_H
#define PLEACH_XML_XSD_H

#include "model/xml/locator.h"
#include "model/xml/problems.h"

#include <libxml/xmlschemas.h>

/* The caller frees it with xmlSchemaFree. NULL on failure. */
xmlSchema *xsd_compile(Locator *locator, const char *path, Error *error);

/* `tree` is what xml_parse made of `text`. An invalid document is no failure: its faults go to the
 * reporter. */
bool xsd_validate(xmlSchema *schema, xmlDoc *tree, Slice text, Reporter reporter, Error *error);

#endif
