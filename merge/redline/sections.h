/* Saying where a change is, in the document's own words. Private to merge/redline. */
#ifndef PLEACH_REDLINE_SECTIONS_H
#define PLEACH_REDLINE_SECTIONS_H

#include "model/tree/tree.h"

/* Appends the titles of the sections around a node, or else what names its ancestors, and then its
 * own name. */
void section_of_node(Node *node, Buffer *out);

/* Appends the last heading, or in `is_code` the last line that is not indented, before `offset` in
 * plain text. */
void section_of_line(Slice text, size_t offset, bool is_code, Buffer *out);

/* Whether a place in a text file lies between the fences of a block of code. */
bool section_is_in_fence(Slice text, size_t offset);

#endif
