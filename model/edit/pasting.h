/* Putting in text as it is, if the place can take it. */
#ifndef PLEACH_EDIT_PASTING_H
#define PLEACH_EDIT_PASTING_H

#include "model/edit/document.h"

typedef enum { PASTE_AS_IT_FITS, PASTE_ESCAPED } PasteMode;

/* Replaces the selection by `text`, in the file's line ends. Prose has its & and < escaped, and
 * whole nodes take the indentation of their new place. Markup that does not fit is an ERROR_CONTENT
 * if it could go in escaped instead. With the `identity` of a cut from this document, it is a move.
 */
bool edit_paste(Document *document, Slice text, size_t identity, PasteMode mode, Error *error);

/* The rest is for the other rules, inside a step. */

/* Replaces a span by literal text, or refuses without having changed anything. With an
 * identity the text is what that deletion took. */
bool paste_replace_guarded(Document *document, Span span, Slice text, size_t identity,
                           Error *error);
/* Appends `text` as it must be written at `offset`: escaped if it is prose that would
 * not fit. */
void paste_escape_for_place(Document *document, size_t offset, Slice text, PasteMode mode,
                            Buffer *out);
/* Whether text could stand inside an element, names that need a context aside. If not, that is an
 * ERROR_CONTENT. */
bool paste_check_fragment(Slice text, Error *error);

#endif
