/* libxml2's errors as pleach's. Private to model/. */
#ifndef PLEACH_XML_FAULTS_H
#define PLEACH_XML_FAULTS_H

#include "model/support/error.h"
#include "model/xml/versions.h"

/* An ERROR_CONTENT with libxml2's message on one line and its code as the rule, or else a lack of
 * memory. */
void xml_set_error(Error *error, size_t offset, const xmlError *fault);

/* The same with "FILE:LINE: " before it, for a fault in a schema. */
void xml_set_schema_error(Error *error, const xmlError *fault);

/* An error callback that does nothing. */
void xml_ignore_error(void *context, LibxmlFault *fault);

bool xml_lacks_memory(const xmlError *fault);

#endif
