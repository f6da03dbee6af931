/* Changing indentation, and only where white space is layout. */
#ifndef PLEACH_EDIT_INDENTING_H
#define PLEACH_EDIT_INDENTING_H

#include "model/edit/guards.h"

/* In any format: the selected lines one level in or out. With nothing selected, FORWARDS inserts
 * one level at the cursor, or finishes a pending end tag. */
bool edit_indent(Document *document, Direction direction, Error *error);

/* The rest is for the other rules, and what changes the text belongs inside a step. */

/* Whether the element with this start tag keeps white space; `*is_explicit` if xml:space decides.
 */
bool indent_is_verbatim(const Document *document, Slice tag, bool *is_explicit);
/* Whether white space at a place in content is content itself. */
bool indent_preserves_space(Document *document, size_t offset);
/* Whether a node at `offset` stands among blocks, where line breaks may be added. */
bool indent_is_laid_out(Document *document, size_t offset);
/* The indentation that a node should have on a line of its own at `offset`. It lasts as a peek. */
Slice indent_for_node(Document *document, size_t offset);

/* Gives the line that holds `offset` this indentation. */
void indent_set(Document *document, size_t offset, Slice indentation);
/* Moves the lines of a span after its first one level in or out, where that is layout. */
void indent_shift_nodes(Document *document, Span span, Direction direction);
/* The same from one indentation to another. Each `step` beyond that, unless it is empty, becomes a
 * level of the document's. */
void indent_rebase_nodes(Document *document, Span span, Slice from, Slice to, Slice step);

#endif
