/* The files of one schema, each read once as a tree. Private to model/grammar. */
#ifndef PLEACH_GRAMMAR_SCHEMA_FILES_H
#define PLEACH_GRAMMAR_SCHEMA_FILES_H

#include "model/grammar/schema_nodes.h"
#include "model/support/array.h"
#include "model/xml/locator.h"

/* Set the first field, zero the rest, and release with schema_files_free. */
typedef struct {
    Locator *locator;
    ARRAY(xmlDoc *) trees;
    Table by_path; /* the index of each tree, plus 1 */
    Error fault;   /* the first */
} SchemaFiles;

void schema_files_free(SchemaFiles *files);

/* The root of a file, in which RELAX NG's compact syntax has become XML; NULL after a fault. */
const xmlNode *schema_files_open(SchemaFiles *files, const char *path);
/* The same for the file that an attribute of `node` names. */
const xmlNode *schema_files_open_named(SchemaFiles *files, const xmlNode *node,
                                       const char *attribute);

/* Notes a fault at a node, unless there is one already. */
void schema_files_fail(SchemaFiles *files, const xmlNode *node, const char *format, ...)
    PRINTF_LIKE(3, 4);
/* The same for what a call reported. A lack of memory stays one. */
void schema_files_fail_for(SchemaFiles *files, const xmlNode *node, const Error *cause);

#endif
