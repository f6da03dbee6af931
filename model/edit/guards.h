/* What the editing rules share. All of it belongs inside a step. Private to model/edit. */
#ifndef PLEACH_GUARDS_H
#define PLEACH_GUARDS_H

#include "model/edit/context.h"
#include "model/edit/editing.h"

/* One typed character. */
typedef struct {
    uint32_t code;
    Slice text;
} Typed;

static inline bool is_typed_space(Typed typed)
{
    return is_space(typed.text.data[0]);
}

/* Moves the cursor over the character if it is the next one. */
bool type_over(Document *document, Typed typed);

/* Text may not hold ]]>; if an edit at `offset` has made one, escapes its >. */
void escape_cdata_end(Document *document, size_t offset);

/* Refuses to replace `span` of a comment, CDATA section or instruction by text that would end it.
 */
bool check_body_edit(Document *document, Token token, Span span, Slice text, Error *error);

/* Refuses text that the file's encoding cannot hold, for places that allow no reference. */
bool check_encodable(Document *document, Slice text, Error *error);

/* If the span lies in an element's name, in either tag, returns the element's start and sets
 * `*part` to the span as offsets into the name. Otherwise NO_OFFSET. */
size_t element_named_at(Document *document, Span span, Span *part);

/* Replaces part of an element's name, given as offsets into the name, in both of its tags. */
void edit_name(Document *document, size_t element_start, Span part, Slice text);

/* Refuses a name for a draft that would be a second root, or one before the doctype. */
bool check_may_be_named(Document *document, size_t element, Error *error);

/* Refuses to put anything before an XML declaration. */
bool check_not_before_declaration(Document *document, size_t offset, Error *error);

/* The kind of operation that inserts or deletes this text at the cursor. */
NodeKind kind_of_text(Document *document, Slice text);

/* typing_tags.c and typing_special.c: one key inside a tag, and inside anything that starts <! or
 * <?. */
bool type_in_tag(Document *document, Typed typed, Error *error);
bool type_in_special(Document *document, Typed typed, Error *error);
/* end_tags.c: the </ of an end tag in content, each key after it, and Backspace. */
bool begin_end_tag(Document *document, Error *error);
bool type_in_pending_end_tag(Document *document, Typed typed, Error *error);
void shorten_end_tag(Document *document);
/* end_tags.c: after the > of a start tag. Lets a new element hold what an end tag has just left
 * outside. */
void take_in_released(Document *document, size_t element_start);
/* typing.c: takes `markup` away, and has `text` stand there as content, followed by the key. */
bool retype_as_text(Document *document, Span markup, Slice text, Typed typed, Error *error);
/* typing.c: one key wherever the cursor is. */
bool type_guarded(Document *document, Typed typed, Error *error);
/* typing.c: the same in any format. */
bool type_character(Document *document, Typed typed, Error *error);

/* deleting.c: deletes what may be deleted of a span. `removed`, unless NULL, gains the deleted
 * text; `identity`, unless NULL, is set if that was one piece. */
bool delete_guarded(Document *document, Span span, Buffer *removed, size_t *identity, Error *error);
/* Deletes the selection, if there is one. */
bool delete_selected(Document *document, Error *error);

/* pasting.c: replaces a span by literal text, or refuses without having changed anything. With an
 * identity the text is what that deletion took. */
bool replace_guarded(Document *document, Span span, Slice text, size_t identity, Error *error);
/* pasting.c: appends `text` as it must be written at `offset`: escaped if it is prose that would
 * not fit. */
void spell_for_place(Document *document, size_t offset, Slice text, PasteMode mode, Buffer *out);
/* pasting.c: whether text could stand inside an element, names that need a context aside. */
bool check_fragment(Slice text, Error *error);

/* indenting.c: whether white space at a place in content is content itself. */
bool preserves_space(Document *document, size_t offset);
/* indenting.c: whether a node at `offset` stands among blocks, where line breaks may be added. */
bool is_laid_out(Document *document, size_t offset);
/* indenting.c: moves the lines of a span after its first one level in or out, where that is layout.
 */
void shift_nodes(Document *document, Span span, Direction direction);
/* indenting.c: the same from one indentation to another. Each `step` beyond that, unless it is
 * empty, becomes a level of the document's. */
void reindent_nodes(Document *document, Span span, Slice from, Slice to, Slice step);
/* indenting.c: gives the line that holds `offset` this indentation. */
void set_indentation(Document *document, size_t offset, Slice indentation);
/* indenting.c: the indentation that a node should have on a line of its own at `offset`. */
Slice indentation_for_node(Document *document, size_t offset);
/* indenting.c: whether the element with this start tag keeps white space; `*says_so` if by
 * xml:space. */
bool is_verbatim(const Document *document, Slice tag, bool *says_so);

#endif
