/* Confines libxml2: it prints nothing, never uses the network, and reads only catalogs and what a
 * locator allows. Private to model/. */
#ifndef PLEACH_XML_SANDBOX_H
#define PLEACH_XML_SANDBOX_H

#include "model/xml/locator.h"

#include <libxml/parser.h>

/* Call this on each thread before it uses libxml2. It is cheap to repeat. */
void sandbox_prepare(void);

/* Until the next call, libxml2 reads on this thread what the locator allows; with NULL, nothing. */
void sandbox_use_locator(Locator *locator);

/* A file of a DTD or schema, for the parser to own. If it is NULL, the locator's `miss` says why,
 * unless that holds an earlier reason. */
xmlParserInput *sandbox_open(xmlParserCtxt *context, Address address);

#endif
