/* Finding whole nodes around the cursor of an XML document. */
#ifndef PLEACH_EDIT_NODES_H
#define PLEACH_EDIT_NODES_H

#include "model/edit/context.h"

/* Whether a wrap has left the cursor where it is. The node at the cursor is then the new element.
 */
bool nodes_is_after_wrapping(Document *document);

/* Where a move by a word starts from: the cursor, or past the end tag that a start tag has just
 * brought. In any format. */
size_t nodes_start_of_walk(Document *document);

/* Whether a span has its lines to itself. */
bool nodes_is_block(Document *document, Span span);

/* The cursor's line with its line end, in any format. If that starts with a tag of an element that
 * has more lines, the element, with its lines if they are its own. */
Span nodes_lines_at_cursor(Document *document);

/* The node whose markup the cursor is in or right before, indentation aside, or right after at the
 * end of a line; otherwise the element around it. Empty if there is none. */
Span nodes_at_cursor(Document *document);

/* The start of the element that commands at the cursor mean, or NO_OFFSET. */
size_t nodes_element_at_cursor(Document *document);

/* The next element, comment, CDATA section or instruction with the same parent, before or after
 * `offset` in content. Empty if there is none. */
Span nodes_sibling_of(Document *document, size_t offset, Direction direction);

/* Whether a span is content that starts and ends in one parent and cuts no reference. */
bool nodes_is_balanced(Document *document, Span span);

/* The next larger piece around a span: word, value, attribute, content, node, document. */
Span nodes_grow_span(Document *document, Span span);

/* From one tag of an element to the other; from its content, to its start. NO_OFFSET if none. */
size_t nodes_matching_tag(Document *document);

#endif
