/* The files of one schema, each read once as a tree. Private to model/grammar. */
#ifndef PLEACH_GRAMMAR_SCHEMA_FILES_H
#define PLEACH_GRAMMAR_SCHEMA_FILES_H

#include "model/support/array.h"
#include "model/xml/parse.h"

#define RELAX_NG_NAMESPACE "http://relaxng.org/ns/structure/1.0"

/* Set the first field, zero the rest, and release with schema_files_free. */
typedef struct {
    Locator *locator;
    ARRAY(xmlDoc *) trees;
    Table by_path;
    Error fault; /* the first */
} SchemaFiles;

void schema_files_free(SchemaFiles *files);

/* The root of a file, in which RELAX NG's compact syntax has become XML; NULL after a fault. */
const xmlNode *schema_open(SchemaFiles *files, const char *path);
/* The same for the file that an attribute of `node` names. */
const xmlNode *schema_open_named(SchemaFiles *files, const xmlNode *node, const char *attribute);

/* Notes a fault at a node, unless there is one already. */
void schema_fail(SchemaFiles *files, const xmlNode *node, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Empty if there is none. */
Slice schema_attribute(const xmlNode *node, const char *name);

/* Whether it is an element in one of the namespaces, with one of the names; spaces part both. */
bool schema_node_is(const xmlNode *node, const char *namespaces, const char *names);

#endif
