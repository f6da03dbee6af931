/* Indenting all of an element anew. */
#ifndef PLEACH_EDIT_REINDENTING_H
#define PLEACH_EDIT_REINDENTING_H

#include "model/edit/document.h"

/* Lays out the element's subtree, except for mixed content and preserved space. */
bool edit_reindent(Document *document, Error *error);

#endif
