#include "model/xml/doctype.h"

#include "model/xml/parse.h"

#include <libxml/valid.h>

/* With its terminator. Longer names are cut, so that a lookup needs no allocation. */
enum { LONGEST_NAME = 256 };

bool doctype_load(Doctype *doctype, Slice head, const char *path, Locator *locator, Error *error)
{
    /* A root that no DTD gives defaults to. */
    const Slice parts[] = {head, slice_of("<pleach-root/>")};
    *doctype = (Doctype){0};
    locator->miss.kind = ERROR_NONE;
    const bool is_read =
        xml_parse(&(ParseRequest){parts, COUNT_OF(parts), PARSE_WITH_DTD, NULL, path, locator},
                  &doctype->tree, &doctype->fault);
    /* What is missing explains a fault that follows from it. */
    if (locator->miss.kind && (is_read || doctype->fault.kind != ERROR_MEMORY))
        doctype->fault = locator->miss;
    for (const xmlNode *node = NULL; (node = doctype_next(doctype, node));)
        doctype->has_defaults |=
            node->type == XML_ATTRIBUTE_DECL && ((const xmlAttribute *)node)->defaultValue;
    return allocated(doctype->fault.kind != ERROR_MEMORY, error);
}

bool doctype_load_file(Doctype *doctype, const char *file, Locator *locator, Error *error)
{
    Buffer uri = {0}, head = {0};
    *doctype = (Doctype){0};
    locator_uri_of_path(file, &uri);
    buffer_printf(&head, "<!DOCTYPE any SYSTEM '%s'>", buffer_string(&uri));
    const bool ok = buffer_ok(&uri, error) && buffer_ok(&head, error) &&
                    doctype_load(doctype, buffer_slice(&head), file, locator, error);
    buffer_free(&uri);
    buffer_free(&head);
    return ok;
}

void doctype_free(Doctype *doctype)
{
    xmlFreeDoc(doctype->tree);
    doctype->tree = NULL;
}

static xmlDtd *subset_of(const Doctype *doctype, Subset subset)
{
    if (!doctype || !doctype->tree)
        return NULL;
    return subset == SUBSET_INTERNAL ? doctype->tree->intSubset : doctype->tree->extSubset;
}

const xmlNode *doctype_next(const Doctype *doctype, const xmlNode *declaration)
{
    const xmlDtd *internal = subset_of(doctype, SUBSET_INTERNAL),
                 *external = subset_of(doctype, SUBSET_EXTERNAL);
    const xmlNode *next = declaration ? declaration->next : (internal ? internal->children : NULL);
    const bool is_in_external = declaration && declaration->parent == (const xmlNode *)external;
    return !next && external && !is_in_external ? external->children : next;
}

static const xmlChar *terminated(Slice name, xmlChar room[static LONGEST_NAME])
{
    const size_t size = min_size(name.size, LONGEST_NAME - 1);
    memcpy(room, name.data, size);
    room[size] = 0;
    return room;
}

const xmlEntity *doctype_entity(const Doctype *doctype, Slice name)
{
    xmlChar room[LONGEST_NAME];
    return doctype && doctype->tree ? xmlGetDocEntity(doctype->tree, terminated(name, room)) : NULL;
}

const xmlAttribute *doctype_attributes(const Doctype *doctype, Subset subset, Slice element)
{
    xmlChar room[LONGEST_NAME];
    xmlDtd *dtd = subset_of(doctype, subset);
    const xmlElement *declared = dtd ? xmlGetDtdElementDesc(dtd, terminated(element, room)) : NULL;
    return declared ? declared->attributes : NULL;
}
