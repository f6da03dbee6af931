/* XPointer, for what an XInclude takes of a file. Private to model/book. */
#ifndef PLEACH_BOOK_POINTERS_H
#define PLEACH_BOOK_POINTERS_H

#include "model/tree/tree.h"

/* Appends what an id, element(...) or xpointer(...) selects, as it is written in an attribute; with
 * none of them, the nodes at the top. Fails if that is nothing. */
bool pointer_select(Tree *tree, Slice pointer, Nodes *nodes, Error *error);

#endif
