/* Typing an end tag in content. It is pending, and not in the text, until its > is typed. Private
 * to model/edit. */
#ifndef PLEACH_EDIT_END_TAGS_H
#define PLEACH_EDIT_END_TAGS_H

#include "model/edit/guards.h"

/* The </ of an end tag in content, each key after it, and Backspace. */
bool end_tag_begin(Document *document, Error *error);
bool end_tag_type(Document *document, Typed typed, Error *error);
void end_tag_shorten(Document *document);

/* After the > of a start tag. Lets a new element hold what an end tag has just left
 * outside. */
void end_tag_take_in_released(Document *document, size_t element_start);

#endif
