/* Which nodes a reader takes for paragraphs, and where their tags are. Private to merge/redline. */
#ifndef PLEACH_REDLINE_BLOCKS_H
#define PLEACH_REDLINE_BLOCKS_H

#include "merge/diff/matching.h"

/* Neighbours in one list; it may be empty. */
typedef struct {
    Node *first;
    size_t count;
} Siblings;

/* They must not be empty. */
static inline Span siblings_span(Siblings nodes)
{
    return (Span){nodes.first->span.start, nodes.first[nodes.count - 1].span.end};
}

/* Of an open node. */
static inline Siblings siblings_inside(const Node *parent)
{
    const List *content = node_list(parent, LIST_CONTENT);
    return (Siblings){content->items, content->count};
}

/* Whether a node is read in one piece, like a paragraph, and not as a list of blocks. If not, it is
 * open. A lack of memory sets Matching.failed. */
bool blocks_is_running_text(Matching *matching, Node *node);
bool blocks_is_named_like_paragraph(const Node *node);

/* Of an open element. The end tag of <a/> is empty. */
Span blocks_start_tag(const Node *element);
Span blocks_end_tag(const Node *element);

#endif
