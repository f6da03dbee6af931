/* Small pieces of XML syntax: qualified names, namespace declarations and lists of tokens. */
#ifndef PLEACH_XML_LEXICAL_H
#define PLEACH_XML_LEXICAL_H

#include "model/support/slice.h"

#define XML_NAMESPACE "http://www.w3.org/XML/1998/namespace"
#define XINCLUDE_NAMESPACE "http://www.w3.org/2001/XInclude"

/* Without its colon; empty if the name has none. */
Slice xml_prefix_of(Slice name);

/* Whether an attribute's name is xmlns or starts with xmlns:. */
bool xml_declares_namespace(Slice attribute);

/* The next run of bytes other than white space from `*at`, which moves to its end. Empty at the end
 * of the text. */
Slice xml_next_token(Slice text, size_t *at);

#endif
