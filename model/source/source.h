/* A file's bytes as a document: the one path by which every command and the editor read a file. */
#ifndef PLEACH_SOURCE_SOURCE_H
#define PLEACH_SOURCE_SOURCE_H

#include "model/encoding/encoding.h"
#include "model/xml/surroundings.h"

/* The extensions of files that are usually XML, separated by spaces. Of those that other formats
 * have too, such as .config, the content decides. */
extern const char SOURCE_XML_EXTENSIONS[];

bool source_has_xml_name(const char *name);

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

void source_free(Source *source);

/* The encoding that the bytes themselves suggest. */
const char *source_likely_encoding(Slice raw);

/* Fills `mended` with the same bytes under a declaration that names their real encoding. */
bool source_redeclare(Slice raw, Slice name, Buffer *mended, Error *error);

/* Makes `*encoding` the one that the XML `text` declares, unless it is that already. */
bool source_choose_encoding(Slice text, Encoding *encoding, Error *error);

/* Sets `*raw` to the bytes to write for `text`: the text itself, or the content of `room`. XML is
 * written in the encoding that it declares, and `*encoding` follows. */
bool source_spell(Slice text, Format format, Encoding *encoding, Buffer *room, Slice *raw,
                  Error *error);

/* After source_spell: lines that are as in an irregular `original` get its bytes again. */
bool source_keep_spelling(const Source *original, const Encoding *encoding, Buffer *room,
                          Slice *raw, Error *error);

/* Puts the characters that they spell in place of the text's stand-ins. */
bool source_reveal(Source *source, Error *error);

typedef enum {
    LINE_ENDS_NONE,
    LINE_ENDS_LF,
    LINE_ENDS_CRLF,
    LINE_ENDS_CR,
    LINE_ENDS_MIXED
} LineEnds;

LineEnds source_line_ends_of(Slice text);
/* "\n" unless `ends` is CRLF or CR. */
const char *source_line_end_string(LineEnds ends);

#endif
