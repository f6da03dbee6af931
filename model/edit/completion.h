/* The names and values that could be typed at the cursor of an XML document. */
#ifndef PLEACH_EDIT_COMPLETION_H
#define PLEACH_EDIT_COMPLETION_H

#include "model/book/links.h"
#include "model/edit/document.h"
#include "model/grammar/pattern.h"

typedef enum { BLANK_NONE, BLANK_ELEMENT, BLANK_ATTRIBUTE, BLANK_VALUE, BLANK_ENTITY } BlankKind;

/* What is being typed. */
typedef struct {
    BlankKind kind;
    Span typed; /* up to the cursor */
} Blank;

/* Its kind is BLANK_NONE where nothing can be completed. */
Blank completion_blank_at_cursor(Document *document);

/* Release the names with strings_free. */
typedef struct {
    Strings names;   /* the likeliest first, else in order */
    bool is_of_link; /* then they are only some that fit what is typed so far */
} Completions;

/* Replaces `completions` by all that fits the blank: what the grammar allows there, or a link can
 * lead to, or else what the document uses nearby. `grammar` may be NULL. */
bool completion_list(Document *document, Grammar *grammar, const LinkTargets *targets, Blank blank,
                     Completions *completions, Error *error);

/* Steps over an opening quote at the cursor, if there is one. */
bool completion_enter_value(Document *document, Error *error);

/* Moves the cursor to the next empty value or element nearby, if there is one. */
bool completion_go_to_next_hole(Document *document);

/* Types the rest of `name`, which starts with what is typed, as one undo step. A new element gets
 * what the grammar, unless NULL, requires of it, and the cursor goes to the first place to fill. */
bool edit_complete(Document *document, Grammar *grammar, Blank blank, Slice name, Error *error);

#endif
