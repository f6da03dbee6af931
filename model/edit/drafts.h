/* Drafts: pieces that typing has begun and that cannot be written yet. Tags always balance, so a
 * draft is the only way in which a guarded document can be ill-formed. */
#ifndef PLEACH_EDIT_DRAFTS_H
#define PLEACH_EDIT_DRAFTS_H

#include "model/edit/context.h"

typedef struct {
    Span span;
    char missing[160]; /* what it needs, as a sentence without its full stop */
} Draft;

typedef ARRAY(Draft) Drafts;

/* Appends the drafts that touch `range`. Mistakes inside a doctype or an XML declaration
 * are left to drafts_check_for_saving. A lack of memory sets the document's `failed`. */
void drafts_find(Document *document, Span range, Drafts *drafts);

/* Whether `text` refers to an entity that the document is known to lack. */
bool drafts_use_undeclared_entity(Document *document, Slice text);

/* The draft at the cursor if nothing has been typed into it; otherwise an empty span. */
Span drafts_empty_at_cursor(Document *document);

/* Removes such a draft. */
bool drafts_drop_empty(Document *document, Error *error);

/* Moves the caret, dropping an empty draft that it leaves. Offsets are those before that. */
bool drafts_move_caret(Document *document, Caret caret, Error *error);

/* Checks `text`, the document's content. A fault is an ERROR_CONTENT that says what is missing. */
bool drafts_check_for_saving(Document *document, Slice text, Error *error);

#endif
