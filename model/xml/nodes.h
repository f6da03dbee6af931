/* Reading libxml2's trees, and finding a node's place in the text. Private to model/. */
#ifndef PLEACH_XML_NODES_H
#define PLEACH_XML_NODES_H

#include "model/support/slice.h"

#include <libxml/tree.h>

/* Empty for NULL. */
static inline const char *xml_string(const xmlChar *string)
{
    return string ? (const char *)string : "";
}

/* The value of an attribute that has no namespace; no `data` if there is none. */
Slice xml_attribute(const xmlNode *node, const char *name);

/* In a tree from xml_parse, an offset inside the markup of an element, comment or instruction: at
 * the end of its start tag, or its last byte. Other nodes stand for their parent. NO_OFFSET for the
 * document and for namespaces. */
size_t xml_node_offset(const xmlNode *node);
void xml_node_set_offset(xmlNode *node, size_t offset);

/* The start of that markup in the tree's `text`; without any, of the root. */
size_t xml_tag_offset(const xmlNode *node, Slice text);

#endif
