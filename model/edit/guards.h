/* Guards: the checks and repairs by which the editing rules keep a document well-formed. All of
 * them belong inside a step. Private to model/edit. */
#ifndef PLEACH_EDIT_GUARDS_H
#define PLEACH_EDIT_GUARDS_H

#include "model/edit/context.h"

/* One typed character. */
typedef struct {
    uint32_t code;
    Slice text;
} Typed;

static inline bool typed_is_space(Typed typed)
{
    return is_space(typed.text.data[0]);
}

/* Moves the cursor over the character if it is the next one. */
bool guard_type_over(Document *document, Typed typed);

/* Text may not hold ]]>; if an edit at `offset` has made one, escapes its >. */
void guard_escape_cdata_end(Document *document, size_t offset);

/* Refuses to replace `span` of a comment, CDATA section or instruction by text that would end it.
 */
bool guard_check_body_edit(Document *document, Token token, Span span, Slice text, Error *error);

/* Whether the file's encoding has the character. */
bool guard_can_encode(Document *document, uint32_t code);

/* Refuses text that the file's encoding cannot hold, for places that allow no reference. */
bool guard_check_encodable(Document *document, Slice text, Error *error);

/* If the span lies in an element's name, in either tag, returns the element's start and sets
 * `*part` to the span as offsets into the name. Otherwise NO_OFFSET. */
size_t guard_element_named_at(Document *document, Span span, Span *part);

/* Replaces part of an element's name, given as offsets into the name, in both of its tags. */
void guard_edit_name(Document *document, size_t element_start, Span part, Slice text);

/* Refuses a name for a draft that would be a second root, or one before the doctype. */
bool guard_check_may_be_named(Document *document, size_t element, Error *error);

/* Refuses to put anything before an XML declaration. */
bool guard_check_not_before_declaration(Document *document, size_t offset, Error *error);

/* The kind of operation that inserts or deletes this text at the cursor. */
NodeKind guard_kind_of_text(Document *document, Slice text);

#endif
