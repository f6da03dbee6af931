/* The one place that runs libxml2's parser: never on the network, never reading an external
 * general entity, and with a cap on entity expansion. Private to model/. */
#ifndef PLEACH_XML_PARSE_H
#define PLEACH_XML_PARSE_H

#include "model/xml/locator.h"
#include "model/xml/surroundings.h"
#include "model/xml/versions.h"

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

/* Parses a schema file that is itself XML. The caller frees the tree with xmlFreeDoc. */
xmlDoc *xml_read_schema(Locator *locator, const char *path, Slice raw, Error *error);

/* Until the next call, libxml2 reads on this thread what the locator allows; with NULL, nothing. */
void xml_use_locator(Locator *locator);

/* An offset inside the markup of an element, comment or instruction of such a tree: at the end of
 * its start tag, or its last byte. Other nodes stand for their parent. */
size_t xml_node_offset(const xmlNode *node);

/* The start of that markup in the tree's `text`; without any, of the root. */
size_t xml_tag_offset(const xmlNode *node, Slice text);

/* Readies libxml2 for use on this thread: silent, and able to open local regular files only. */
void xml_prepare(void);

/* Copies a message of libxml2 without its final line break. */
void xml_set_error(Error *error, size_t offset, const xmlError *fault);

/* "FILE:LINE: ", then the same, for a fault in a schema. */
void xml_set_schema_error(Error *error, const xmlError *fault);
void xml_ignore_error(void *context, LibxmlFault *fault);

/* The value of an attribute that has no namespace; no `data` if there is none. */
Slice xml_attribute(const xmlNode *node, const char *name);

static inline const char *xml_string(const xmlChar *string)
{
    return string ? (const char *)string : "";
}

#endif
