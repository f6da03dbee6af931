/* Keys in text and in attribute values. */
#ifndef PLEACH_EDIT_TYPING_H
#define PLEACH_EDIT_TYPING_H

#include "model/edit/guards.h"

/* These replace the selection, if there is one. */
bool edit_type(Document *document, uint32_t code, Error *error);
bool edit_new_line(Document *document, Error *error);

/* Takes `markup` away, and has `text` stand there as content, followed by the key. */
bool typing_retype_as_text(Document *document, Span markup, Slice text, Typed typed, Error *error);
/* One key wherever the cursor is. */
bool typing_guarded(Document *document, Typed typed, Error *error);
/* The same in any format. */
bool typing_character(Document *document, Typed typed, Error *error);

#endif
