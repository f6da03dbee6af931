/* Validation against a W3C XML Schema, through libxml2. Private to model/. */
#ifndef PLEACH_XML_XSD_H
#define PLEACH_XML_XSD_H

#include "model/xml/locator.h"
#include "model/xml/problems.h"

#include <libxml/xmlschemas.h>

/* The caller frees it with xmlSchemaFree. */
xmlSchema *xsd_compile(Locator *locator, const char *path, Error *error);

/* `tree` is that of `text`. */
bool xsd_validate(xmlSchema *schema, xmlDoc *tree, Slice text, Reporter reporter, Error *error);

#endif
