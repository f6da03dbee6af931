/* RELAX NG's compact syntax, translated to its XML syntax. Private to model/grammar. */
#ifndef PLEACH_GRAMMAR_COMPACT_H
#define PLEACH_GRAMMAR_COMPACT_H

#include "model/support/error.h"

#include <libxml/tree.h>

/* `text` must be terminated. The caller frees the tree, which is NULL on failure, with xmlFreeDoc.
 * Annotation elements, which may be Schematron's, are all put under the root. */
xmlDoc *compact_parse(const char *path, Slice text, Error *error);

#endif
