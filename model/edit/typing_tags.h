/* Keys inside start tags and end tags. */
#ifndef PLEACH_EDIT_TYPING_TAGS_H
#define PLEACH_EDIT_TYPING_TAGS_H

#include "model/edit/guards.h"

/* typing_tags.c and typing_special.c: one key inside a tag, and inside anything that starts <! or
 * <?. */
bool typing_in_tag(Document *document, Typed typed, Error *error);

#endif
