/* All that differs between the versions of libxml2, from 2.9 to 2.14. No other file asks which one
 * it is built against. Private to model/. */
#ifndef PLEACH_XML_VERSIONS_H
#define PLEACH_XML_VERSIONS_H

#include "model/tree/kinds.h"

#include <libxml/parser.h>

/* What an error callback is handed. */
#if LIBXML_VERSION >= 21200
typedef const xmlError LibxmlFault;
#else
typedef xmlError LibxmlFault;
#endif

enum {
    /* From 2.13, no option lifts a limit of 2,048 levels. The element around a fragment counts
     * towards that, and so does each of up to 40 nested entities. */
    LIBXML_DEEPEST = LIBXML_VERSION >= 21300 ? 2000 : MAX_DEPTH,
    /* Before 2.13, namespace names are compared as they are written, with their references. */
    LIBXML_EXPANDS_NAMESPACE_NAMES = LIBXML_VERSION >= 21300,
};

/* What goes before an escaped path to make it a URI. From 2.13, libxml2 takes a base that has no
 * scheme for a plain path, and unescapes what it joins to it. */
#define LIBXML_FILE_SCHEME (LIBXML_VERSION >= 21300 ? "file://" : "")

/* From 2.11, libxml2 refuses entities that come to more than 1 MB and five times the text read so
 * far, which real DTDs exceed. This puts its limit beyond any that pleach sets. */
void libxml_lift_expansion_limit(xmlParserCtxt *parser);

/* From 2.11, libxml2 falls silent after 100 errors. This takes those so far off its count. */
void libxml_forget_errors(xmlParserCtxt *parser);

/* After a reference to a parameter entity, XML 1.0 lets entities go undeclared. Before 2.13,
 * libxml2 must be told of a reference that it does not follow. */
void libxml_note_parameter_reference(xmlParserCtxt *parser);

#endif
