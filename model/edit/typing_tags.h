/* Keys inside start tags and end tags. */
#ifndef PLEACH_EDIT_TYPING_TAGS_H
#define PLEACH_EDIT_TYPING_TAGS_H

#include "model/edit/guards.h"

/* One key, inside a step. */
bool typing_in_tag(Document *document, Typed typed, Error *error);

#endif
