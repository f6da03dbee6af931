/* Paths that name a place in a document, such as /book/chapter[2]/@id. */
#ifndef PLEACH_TREE_NODE_PATH_H
#define PLEACH_TREE_NODE_PATH_H

#include "model/tree/tree.h"

/* Appends the step to an element, attribute, comment or instruction; the last two have no use for
 * `name`. `rank` counts among the siblings of that name from 1, and 0 leaves it out. */
void node_path_add_step(Buffer *path, NodeKind kind, Slice name, size_t rank);

/* Ends the path that began at offset `start`. One without steps names the document. */
void node_path_finish(Buffer *path, size_t start);

/* Appends the node's XPath. Words stand for their parent. In text files it reads "paragraph 2,
 * sentence 1". It writes to the node's tree, and takes no lock. */
void node_path(const Node *node, Buffer *out);

#endif
