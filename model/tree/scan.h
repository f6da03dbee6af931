/* The lossless scanner: finds where the pieces of a document end, and changes nothing.
 *
 * It expects well-formed text but is safe on any: a piece that is never closed ends with the text.
 * The editor's lexer reads the same markup byte by byte, and tests/property/lexing.c holds the two
 * equal. */
#ifndef PLEACH_TREE_SCAN_H
#define PLEACH_TREE_SCAN_H

#include "model/support/buffer.h"
#include "model/tree/kinds.h"

typedef enum { TAG_NONE, TAG_START, TAG_EMPTY, TAG_END } TagKind;

/* A tag, comment, CDATA section, processing instruction, doctype or declaration. */
typedef struct {
    NodeKind kind;
    TagKind tag;
    size_t end;
} Markup;

/* In offsets into its tag. */
typedef struct {
    Span whole, name;
    Span value; /* without its quotes */
} Attribute;

/* The markup that starts with the `<` at `at`. */
Markup scan_markup(Slice text, size_t at);

/* The end of the element, or other markup, that starts with the `<` at `at`. */
size_t scan_element(Slice text, size_t at);

/* The end of the name, possibly empty, that starts at `at`. */
size_t scan_name(Slice text, size_t at);

/* The name of the tag, or the target of the instruction, that `markup` starts with. */
Slice scan_markup_name(Slice markup);

typedef struct {
    const char *opener, *closer;
} MarkupDelimiters;

/* Of a comment, CDATA section or instruction; for any other kind, of the doctype. */
MarkupDelimiters scan_delimiters(NodeKind kind);

/* What lies between the delimiters of a comment, CDATA section or doctype, or after the target of
 * an instruction, as offsets into `markup`. */
Span scan_markup_body(Slice markup, NodeKind kind);

/* Reads the next attribute of the tag that `tag` starts with, after `*attribute`, which is all
 * zeros at first. False after the last. */
bool scan_next_attribute(Slice tag, Attribute *attribute);

/* Looks an attribute up by name in the tag that `tag` starts with. */
bool scan_find_attribute(Slice tag, const char *name, Slice *value);

/* What follows the prefix of a qualified name. */
Slice scan_local_name(Slice name);

/* The end of the reference that starts with the `&` or `%` at `at`. */
size_t scan_reference(Slice text, size_t at);

/* The end of the quoted value or literal that starts with the quote at `at`. */
size_t scan_quoted(Slice text, size_t at);

/* The entities that need no declaration, for slice_among. */
#define SCAN_PREDEFINED_ENTITIES "amp lt gt quot apos"

/* The reference to the predefined entity for this character, or NULL. */
const char *scan_reference_to(char character);

/* Finds the name after the next <!ENTITY behind `*name`, which is all zeros at first. It is empty
 * for a parameter entity. This is a plain search, which comments and literals can fool. */
bool scan_next_entity(Slice doctype, Span *name);

typedef enum { DECODE_CDATA, DECODE_TEXT, DECODE_VALUE } Decoding;

/* Appends text as an XML parser reports it: with its line ends normalised, in a value all white
 * space as blanks, and references replaced. False if it leaves out an entity that XML lacks. */
bool scan_decode(Slice text, Decoding decoding, Buffer *out);

/* The end of the word at `at`: up to white space or, if `in_markup`, a `<` or `&`. In scripts
 * written without spaces each character is a word. */
size_t scan_word(Slice text, size_t at, bool in_markup);

/* Whether a word closes its sentence. */
bool scan_ends_sentence(Slice word);

/* The ends of the sentence and of the paragraph that start at `at` in plain text. */
size_t scan_sentence(Slice text, size_t at);
size_t scan_paragraph(Slice text, size_t at);

/* Whether an XML declaration starts at `at`. */
bool scan_is_declaration(Slice text, size_t at);

/* The end of the byte order mark and the XML declaration, as far as the text has them. */
size_t scan_declaration(Slice text);

/* The offset of the root element's `<`, or text.size. */
size_t scan_prolog(Slice text);

/* The doctype declaration; empty if there is none. */
Span scan_doctype(Slice text);

#endif
