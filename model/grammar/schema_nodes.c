#include "model/grammar/schema_nodes.h"

Slice schema_node_attribute(const xmlNode *node, const char *name)
{
    const Slice value = xml_attribute(node, name);
    return value.data ? value : slice_of("");
}

bool schema_node_is(const xmlNode *node, const char *namespaces, const char *names)
{
    return node->type == XML_ELEMENT_NODE && node->ns &&
           slice_among(slice_of(xml_string(node->name)), names) &&
           slice_among(slice_of(xml_string(node->ns->href)), namespaces);
}
