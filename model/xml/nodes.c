#include "model/xml/nodes.h"

#include "model/support/bytes.h"
#include "model/tree/scan.h"

Slice xml_attribute(const xmlNode *node, const char *name)
{
    for (const xmlAttr *attribute = node->properties; attribute; attribute = attribute->next)
        if (!attribute->ns && strcmp(xml_string(attribute->name), name) == 0)
            return slice_of(attribute->children ? xml_string(attribute->children->content) : "");
    return (Slice){0};
}

/* It is kept, plus one, in the pointer that libxml2 leaves to its callers. */
void xml_node_set_offset(xmlNode *node, size_t offset)
{
    const uintptr_t stored = offset + 1;
    memcpy(&node->_private, &stored, sizeof node->_private);
}

size_t xml_node_offset(const xmlNode *node)
{
    while (node && (node->type == XML_NAMESPACE_DECL || !node->_private))
        node = node->type == XML_NAMESPACE_DECL ? NULL : node->parent;
    return node ? (uintptr_t)node->_private - 1 : NO_OFFSET;
}

size_t xml_tag_offset(const xmlNode *node, Slice text)
{
    const size_t inside = xml_node_offset(node);
    const char *tag = inside < text.size ? bytes_find_last(text.data, '<', inside + 1) : NULL;
    return tag ? (size_t)(tag - text.data) : scan_prolog(text);
}
