/* libxml2 parses an entity once, and then copies the result without asking for the entities inside
 * it. So a reference is priced beforehand, by a walk over the declarations that remembers each
 * entity's size. The walk takes any `&name` for a reference, even in a comment, and can only
 * overcharge by that. */
#include "model/xml/expansion.h"

#include "model/tree/scan.h"
#include "model/xml/nodes.h"

#include <stdio.h>

enum {
    DEEPEST_ENTITY = 1000, /* for the stack's sake; libxml2 stops at 1,024 or before */
    LONGEST_NAME = 256,
};

/* It is kept, plus one, in the pointer that libxml2 leaves to its callers. */
static void remember_size(xmlEntity *entity, size_t size)
{
    const uintptr_t stored = size + 1;
    memcpy(&entity->_private, &stored, sizeof entity->_private);
}

static size_t expanded_size(const xmlDoc *document, xmlEntity *entity, size_t limit, size_t depth)
{
    if (entity->etype != XML_INTERNAL_GENERAL_ENTITY || depth > DEEPEST_ENTITY)
        return (size_t)entity->length;
    if (entity->_private)
        return (uintptr_t)entity->_private - 1;
    const Slice text = slice_of(xml_string(entity->content));
    size_t size = text.size;
    /* This ends a circle, which libxml2 then reports. */
    remember_size(entity, size);
    for (size_t at = 0; (at = slice_find_byte(text, at, '&')) < text.size; at++) {
        char name[LONGEST_NAME];
        (void)snprintf(name, sizeof name, "%.*s",
                       SLICE_ARGS(slice_cut(text, at + 1, scan_name(text, at + 1))));
        xmlEntity *inner = xmlGetDocEntity(document, (const xmlChar *)name);
        if (inner && size < limit)
            size += expanded_size(document, inner, limit, depth + 1) + EXPANSION_COST_OF_A_USE;
    }
    remember_size(entity, size);
    return size;
}

size_t expansion_cost(const xmlDoc *document, xmlEntity *entity, size_t limit)
{
    return entity->etype == XML_INTERNAL_PREDEFINED_ENTITY
               ? 0
               : expanded_size(document, entity, limit, 0) + EXPANSION_COST_OF_A_USE;
}
