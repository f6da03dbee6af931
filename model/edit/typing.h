/* Typing: where a key goes, and what it does in text and in attribute values. */
#ifndef PLEACH_EDIT_TYPING_H
#define PLEACH_EDIT_TYPING_H

#include "model/edit/guards.h"

/* These replace the selection, if there is one. Outside XML they edit plain text. */
bool edit_type(Document *document, uint32_t code, Error *error);
bool edit_new_line(Document *document, Error *error);

/* The rest is for the other rules, inside a step. */

/* One key wherever the cursor is, in any format. */
bool typing_character(Document *document, Typed typed, Error *error);
/* The same in XML, for a character that XML allows. */
bool typing_in_xml(Document *document, Typed typed, Error *error);
/* Takes `markup` away, and has `text`, which starts with <, stand there as content, followed by the
 * key. */
bool typing_retype_as_text(Document *document, Span markup, Slice text, Typed typed, Error *error);

#endif
