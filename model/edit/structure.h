/* Commands on nodes. Each is one undo step that keeps the document well-formed, or is refused with
 * the reason. They work on the selection if there is one, else on the node at the cursor, and need
 * an XML document unless they say otherwise. */
#ifndef PLEACH_EDIT_STRUCTURE_H
#define PLEACH_EDIT_STRUCTURE_H

#include "model/edit/document.h"

/* `tag` is a name, with attributes if wanted. With nothing selected, wraps the word at the cursor.
 */
bool edit_wrap(Document *document, Slice tag, Error *error);
bool edit_unwrap(Document *document, Error *error);
bool edit_rename(Document *document, Slice name, Error *error);
/* Ends the element at the cursor and starts another like it. */
bool edit_split(Document *document, Error *error);
/* Joins the element with its next sibling, or else its previous one, of the same name. */
bool edit_join(Document *document, Error *error);
/* In plain text these two work on lines. */
bool edit_duplicate(Document *document, Error *error);
bool edit_move(Document *document, Direction direction, Error *error);
/* In a comment, takes it away. */
bool edit_comment(Document *document, Error *error);

#endif
