/* Reading the elements of a schema's tree. Private to model/grammar. */
#ifndef PLEACH_GRAMMAR_SCHEMA_NODES_H
#define PLEACH_GRAMMAR_SCHEMA_NODES_H

#include "model/xml/nodes.h"

#define RELAX_NG_NAMESPACE "http://relaxng.org/ns/structure/1.0"

/* Terminated, and empty if there is none. */
Slice schema_node_attribute(const xmlNode *node, const char *name);

/* Whether it is an element in one of the namespaces, with one of the names; spaces part both. */
bool schema_node_is(const xmlNode *node, const char *namespaces, const char *names);

#endif
