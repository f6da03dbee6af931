/* A book's state, and its files: each is found, read and checked once, with its settings and its
 * DTD. Private to model/book. */
#ifndef PLEACH_BOOK_FILES_H
#define PLEACH_BOOK_FILES_H

#include "model/book/book.h"
#include "model/source/source.h"
#include "model/xml/doctype.h"
#include "model/xml/problems.h"

typedef enum {
    INCLUDED_NOWHERE,
    INCLUDED_AS_MASTER,
    INCLUDED_AS_ENTITY,
    INCLUDED_BY_XINCLUDE,
    INCLUDED_BY_MAP,
    INCLUDED_LOOSELY, /* a rule or a declaration gives it to the book, which does not use it yet */
} Inclusion;

/* A fragment is any content, as in an external entity. */
typedef enum { AS_DOCUMENT, AS_FRAGMENT, SHAPE_COUNT } Shape;

struct BookFile {
    Buffer path, absolute;
    Buffer content; /* its bytes, which `source` borrows */
    Source source;
    bool is_loaded;
    bool is_checked[SHAPE_COUNT];
    Error fault; /* why it cannot be read, or as an ERROR_CONTENT, is not well-formed */
    FileSettings settings;
    bool has_settings;

    /* The rest holds until the next book_read. */
    Inclusion inclusion;
    BookFile *parent;
    size_t included_at; /* in the parent's text */
    BookFile *document; /* the outermost file that its text becomes part of */
    struct LinkIndex *links;
};

typedef struct {
    Severity severity;
    BookFile *file;
    Error error; /* at an offset in that file */
} BookFault;

typedef ARRAY(BookFile *) BookFileList;

struct Book {
    Project project;
    Locator locator;
    bool has_marked_root; /* see project_find_root */
    BookFileList files;   /* all that were ever named, members or not */
    Table files_by_path;  /* by the hash of the absolute path, the index plus 1 */
    ARRAY(Doctype *) doctypes;
    Table doctypes_by_key; /* the same, by declaration and folder */
    ARRAY(struct Schema *) schemas;
    BookFile *subject, *master;

    /* The rest holds until the next book_read. */
    bool is_gathered;
    BookFileList members;
    ARRAY(BookFault) faults; /* met while gathering */
    Buffer subject_tag;      /* see Surroundings */
};

/* The one entry for a path, which is not read yet. NULL if memory runs out. */
BookFile *book_file_named(Book *book, const char *path, Error *error);

/* Replaces `content` by about the first `limit` bytes, without keeping them. */
bool book_file_peek(Book *book, const BookFile *file, size_t limit, Buffer *content, Error *error);
/* Reads and decodes the file once. False if it cannot be read; `fault` then says why. */
bool book_file_load(Book *book, BookFile *file);
/* Whether a loaded file is well-formed; if not, `fault` says why. */
bool book_file_check(Book *book, BookFile *file, Shape shape);

/* The loaded file that an address in `from` leads to, or NULL with the reason, which may be a lack
 * of memory. */
BookFile *book_file_find(Book *book, const BookFile *from, Address address, Error *why);

/* NULL on failure. The catalogs that the settings name come into use. */
const FileSettings *book_file_settings(Book *book, BookFile *file, Error *error);
/* `*doctype` is NULL if the file has none. */
bool book_file_doctype(Book *book, BookFile *file, const Doctype **doctype, Error *error);
/* Appends a declaration for each prefix that the DTD supplies and `tag` lacks. */
void book_add_supplied_prefixes(const Doctype *doctype, Buffer *tag);

#endif
