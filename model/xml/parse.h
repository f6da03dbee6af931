/* Runs libxml2's parser on a document or a schema file. It never reads a document's external
 * general entities, and limits its depth and its expansion. Private to model/. */
#ifndef PLEACH_XML_PARSE_H
#define PLEACH_XML_PARSE_H

#include "model/xml/locator.h"
#include "model/xml/nodes.h"
#include "model/xml/surroundings.h"

typedef enum {
    PARSE_CHECK,    /* build nothing and open no file */
    PARSE_TREE,     /* build a tree and open no file */
    PARSE_WITH_DTD, /* build a tree, read the DTD if it is at hand, and expand internal entities */
} ParseMode;

typedef struct {
    const Slice *parts; /* of one UTF-8 text, whose XML declaration lies in the first */
    size_t part_count;
    ParseMode mode;
    const Surroundings *surroundings; /* may be NULL */
    /* With PARSE_WITH_DTD: where the document lives, and what finds the DTD's files. */
    const char *path;
    Locator *locator;
} ParseRequest;

/* Unless only checking, the caller frees `*tree` with xmlFreeDoc. A fault in a file of the DTD is
 * placed at the doctype, and its message names that file. */
bool xml_parse(const ParseRequest *request, xmlDoc **tree, Error *error);

/* Parses the undecoded bytes of a schema file that is itself XML, within libxml2's own limits. The
 * caller frees the tree with xmlFreeDoc. NULL on failure. */
xmlDoc *xml_read_schema(Locator *locator, const char *path, Slice raw, Error *error);

#endif
