/* A file's bytes as a document: the one path by which every command and the editor read a file. */
#ifndef PLEACH_SOURCE_SOURCE_H
#define PLEACH_SOURCE_SOURCE_H

#include "model/encoding/encoding.h"
#include "model/xml/surroundings.h"

/* Borrows `raw`; release with source_free. It may be moved. */
typedef struct {
    Slice raw;
    Slice text; /* UTF-8, a byte order mark included; the same memory as `raw` where possible */
    Encoding encoding;
    Format format;
    bool surely_xml;     /* by its name or its declaration, and not just by its first character */
    bool is_misdeclared; /* the fault is that bytes and declaration disagree */
    bool is_guessed;     /* text in some code page, which is read as Windows-1252 */
    Error fault;         /* why XML is not well-formed; its offset counts in `text` */
    Buffer decoded;
} Source;

/* Finds the format and the encoding, and decodes. `name` may be NULL. What is wrong with the
 * content is no failure: it is left in `fault`. XML is not checked until source_check. */
bool source_read(Source *source, Slice raw, const char *name, Error *error);

/* The same for a file that another program has converted to UTF-8, whatever it declares. */
void source_read_converted(Source *source, Slice text, const char *name);

/* Checks XML. If it is not well-formed, calls source_reject. */
bool source_check(Source *source, Error *error);

/* Finds what a file gets from its book or DTD; NULL if nothing. It is asked only of a text that is
 * not well-formed by itself, which is rare. */
typedef struct {
    const Surroundings *(*find)(void *context, Slice text);
    void *context;
} BookFinder;

/* For a file that was checked in its book before, or whose book is of no account. */
extern const BookFinder SOURCE_ANY_BOOK;

/* source_check for a file that may be part of a book. Unless NULL, `*used` is set to the
 * surroundings if it needed them. */
bool source_check_within(Source *source, BookFinder finder, const Surroundings **used,
                         Error *error);

/* Notes that the XML is not well-formed: the format becomes FORMAT_LINES, or FORMAT_TEXT if the
 * file only looked like XML. */
void source_reject(Source *source, const Error *fault);

/* source_read, then source_check. */
bool source_load(Source *source, Slice raw, const char *name, Error *error);
/* The same for a file that may be part of any book. */
bool source_load_part(Source *source, Slice raw, const char *name, Error *error);

/* Takes the file for XML, whatever its name. */
bool source_read_xml(Source *source, Slice raw, Error *error);

/* Sets the text and the encoding from `raw`, read in the encoding of this name. `*stray` is as for
 * encoding_decode; UTF-8 is taken as it is. */
bool source_decode_as(Source *source, Slice name, size_t *stray, Error *error);

void source_free(Source *source);

/* The encoding that the bytes themselves suggest. */
const char *source_likely_encoding(Slice raw);

/* Puts the characters that they spell in place of the text's stand-ins. */
bool source_reveal(Source *source, Error *error);

#endif
