/* Breaking a paragraph's lines anew. A line may break only where there is white space already, so
 * what the document says stays the same. */
#ifndef PLEACH_EDIT_REFILLING_H
#define PLEACH_EDIT_REFILLING_H

#include "model/edit/document.h"

/* In any format: breaks the lines of the paragraph or comment at the cursor anew, to
 * `width` columns. Only white space between words changes. */
bool edit_refill(Document *document, size_t width, Error *error);

#endif
