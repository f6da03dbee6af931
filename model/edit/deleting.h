/* Deleting spans and characters without ever leaving half of a structure. Outside XML, all of a
 * span goes. */
#ifndef PLEACH_EDIT_DELETING_H
#define PLEACH_EDIT_DELETING_H

#include "model/edit/document.h"

/* Deletes the selection, or else one character. At a piece of structure it selects the whole node
 * instead, and refuses with that news. Typing and pasting do not replace such a selection. */
bool edit_delete(Document *document, Direction direction, Error *error);

/* Deletes text and whole nodes, and keeps the tags of elements that are only partly covered.
 * `removed` gains the text; `identity` is for edit_paste. Both may be NULL. */
bool edit_delete_span(Document *document, Span span, Buffer *removed, size_t *identity,
                      Error *error);

/* Deletes the selection, if there is one, inside a step. */
bool delete_selection(Document *document, Error *error);

#endif
