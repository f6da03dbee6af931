/* Changing indentation, and only where white space is layout. */
#ifndef PLEACH_EDIT_INDENTING_H
#define PLEACH_EDIT_INDENTING_H

#include "model/edit/guards.h"

/* Whether white space at a place in content is content itself. */
bool indent_preserves_space(Document *document, size_t offset);
/* Whether a node at `offset` stands among blocks, where line breaks may be added. */
bool indent_is_laid_out(Document *document, size_t offset);
/* Moves the lines of a span after its first one level in or out, where that is layout.
 */
void indent_shift_nodes(Document *document, Span span, Direction direction);
/* The same from one indentation to another. Each `step` beyond that, unless it is
 * empty, becomes a level of the document's. */
void indent_nodes_anew(Document *document, Span span, Slice from, Slice to, Slice step);
/* Gives the line that holds `offset` this indentation. */
void indent_set(Document *document, size_t offset, Slice indentation);
/* The indentation that a node should have on a line of its own at `offset`. */
Slice indent_for_node(Document *document, size_t offset);
/* Whether the element with this start tag keeps white space; `*says_so` if by
 * xml:space. */
bool indent_is_verbatim(const Document *document, Slice tag, bool *says_so);

/* Lays out the element's subtree, except for mixed content and preserved space. */
bool edit_reindent(Document *document, Error *error);
/* indenting.c, in any format: the selected lines one level in or out. With nothing selected,
 * FORWARDS inserts one level at the cursor. */
bool edit_indent(Document *document, Direction direction, Error *error);

#endif
