/* What stands at a place in an XML document that is being edited. Most answers cost a few steps
 * through the rope and a reading of the markup concerned, whatever the size of the document. Slices
 * last as those of document_peek do. */
#ifndef PLEACH_EDIT_CONTEXT_H
#define PLEACH_EDIT_CONTEXT_H

#include "model/edit/document.h"
#include "model/tree/scan.h"

/* In bytes. A longer reference is not recognised, and a longer tag is not read to its end. */
enum { CONTEXT_LONGEST_REFERENCE = 128, CONTEXT_LARGEST_TAG = 64 << 10 };

/* One tag, comment, CDATA section, instruction, doctype or declaration. */
typedef struct {
    Span span;
    NodeKind kind;
    TagKind tag;
} Token;

typedef struct {
    Span start_tag;
    Span end_tag; /* empty, at the end of the start tag, if the element is collapsed */
    size_t name_size;
} Element;

static inline bool token_is_opening(Token token)
{
    return token.tag == TAG_START || token.tag == TAG_EMPTY;
}

/* Of a start or end tag. */
static inline size_t token_name_start(Token tag)
{
    return tag.span.start + strlen(tag.tag == TAG_END ? "</" : "<");
}

static inline LexState context_state_at(Document *document, size_t offset)
{
    return rope_tally(&document->rope, offset).state;
}

/* How many elements are open. */
static inline size_t context_depth_at(Document *document, size_t offset)
{
    return rope_tally(&document->rope, offset).depth;
}

/* Whether any content may stand here: inside an element, or anywhere in a fragment of a book. */
static inline bool context_takes_content(Document *document, size_t offset)
{
    return document->surroundings->is_fragment || context_depth_at(document, offset);
}

/* The token that starts with the `<` at `start`. */
Token context_token_starting(Document *document, size_t start);
/* The innermost token that `offset` is strictly inside; it must be inside one. */
Token context_token_around(Document *document, size_t offset);
/* The same, but in a doctype's subset it is the doctype. In content, a token must start there. */
Token context_outer_token(Document *document, size_t offset);
/* The part of a comment, CDATA section, instruction or doctype between its delimiters. An
 * instruction's target is part of it, since it is edited like the rest. */
Span context_token_body(Token token);

/* The start of the element whose content or end tag holds `offset`; NO_OFFSET outside the root. */
size_t context_parent_start(Document *document, size_t offset);
Element context_element_starting(Document *document, size_t start);
/* Its start tag, cut to CONTEXT_LARGEST_TAG. */
Slice context_start_tag(Document *document, size_t start);
/* The start of the element that starts right at `offset`, else of the one whose tag holds it, else
 * of the one whose content does. */
size_t context_element_near(Document *document, size_t offset);

static inline Span element_span(Element element)
{
    return (Span){element.start_tag.start, element.end_tag.end};
}

static inline Span element_content(Element element)
{
    return (Span){element.start_tag.end, element.end_tag.start};
}

static inline bool element_is_collapsed(Element element)
{
    return !span_size(element.end_tag);
}

/* The name, possibly empty, that starts at `start`. */
Slice context_name_starting(Document *document, size_t start);

/* The whole node that the token is, or is a tag of. */
Span context_node_of_token(Document *document, Token token);

/* In text or a value: the reference, finished or not, whose & lies before `offset` and which
 * reaches at least to it. Empty if there is none. */
Span context_reference_before(Document *document, size_t offset);

/* Whether `offset` is inside a reference, or at the end of an unfinished one. */
bool context_cuts_reference(Document *document, size_t offset);

/* The attribute that `offset` is in or touches, in document offsets. */
bool context_attribute_at(Document *document, Token tag, size_t offset, Attribute *attribute);

/* The first < from `at` on, or `limit`. */
size_t context_next_markup(Document *document, size_t at, size_t limit);

/* The start of the root element, or NO_OFFSET; `*doctype`, unless NULL, is empty if there is none.
 */
size_t context_root_start(Document *document, Span *doctype);

/* Appends /book/chapter/para/@role for the place. Unlike node_path it gives no ranks, since
 * counting siblings would cost as much as the document is long, and only the innermost steps. */
void context_path_at(Document *document, size_t offset, Buffer *path);

#endif
