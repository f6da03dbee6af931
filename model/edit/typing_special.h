/* Keys inside comments, CDATA sections, processing instructions and the doctype. */
#ifndef PLEACH_EDIT_TYPING_SPECIAL_H
#define PLEACH_EDIT_TYPING_SPECIAL_H

#include "model/edit/guards.h"

/* One key, inside a step. */
bool typing_in_special(Document *document, Typed typed, Error *error);

#endif
