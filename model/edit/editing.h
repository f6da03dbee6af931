/* The editing rules for keys: each call is one undo step that keeps the document's tags balanced,
 * or is refused with the reason and changes nothing. Outside XML they edit plain text. */
#ifndef PLEACH_EDITING_H
#define PLEACH_EDITING_H

#include "model/edit/document.h"

/* These replace the selection, if there is one. */
bool edit_type(Document *document, uint32_t code, Error *error);
bool edit_new_line(Document *document, Error *error);

/* Deletes the selection, or else one character. At a piece of structure it selects the whole node
 * instead, and refuses with that news. Typing and pasting do not replace such a selection. */
bool edit_delete(Document *document, Direction direction, Error *error);

/* Deletes text and whole nodes, and keeps the tags of elements that are only partly covered.
 * `removed` gains the text; `identity` is for edit_paste. Both may be NULL. */
bool edit_delete_span(Document *document, Span span, Buffer *removed, size_t *identity,
                      Error *error);

typedef enum { PASTE_AS_IT_FITS, PASTE_ESCAPED } PasteMode;

/* Replaces the selection by `text`, in the file's line ends. Prose has its & and < escaped, and
 * whole nodes take the indentation of their new place. Markup that does not fit is an ERROR_CONTENT
 * if it could go in escaped instead. With the `identity` of a cut from this document, it is a move.
 */
bool edit_paste(Document *document, Slice text, size_t identity, PasteMode mode, Error *error);

#endif
