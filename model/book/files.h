/* What the parts of model/book share: the book and its files. Private to that folder. */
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

struct BookFile {
    Buffer path, absolute, content;
    Source source;
    bool is_loaded;
    bool is_checked[2]; /* as a document, and as a fragment */
    Error trouble;      /* why it cannot be read, or as an ERROR_CONTENT, is not well-formed */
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
    bool has_marked_root;
    BookFileList files;
    Table files_by_path;
    ARRAY(Doctype *) doctypes;
    Table doctypes_by_key;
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
/* Reads and decodes the file once. False if it cannot be read; `trouble` then says why. */
bool book_file_load(Book *book, BookFile *file);
/* Whether a loaded file is well-formed; if not, `trouble` says why. */
typedef enum { AS_DOCUMENT, AS_FRAGMENT } Shape;
bool book_file_check(Book *book, BookFile *file, Shape shape);

/* The loaded file that an address in `from` leads to, or NULL with the reason. */
BookFile *book_file_find(Book *book, const BookFile *from, Address address, Error *why);

/* Each NULL on failure. With the settings, the catalogs that they name come into use. */
const FileSettings *book_file_settings(Book *book, BookFile *file, Error *error);
/* `*doctype` is NULL if the file has none. */
bool book_file_doctype(Book *book, BookFile *file, const Doctype **doctype, Error *error);
/* Appends a declaration for each prefix that the DTD supplies and `tag` lacks. */
void book_add_supplied_prefixes(const Doctype *doctype, Buffer *tag);

/* Whether `file` is `ancestor` or is included by it, at any depth. */
bool book_file_within(const BookFile *file, const BookFile *ancestor);

/* Makes a file a member, unless it is one. */
bool book_admit(Book *book, BookFile *file, Inclusion inclusion, BookFile *parent, size_t at,
                Error *error);
/* The file whose doctype declares the entities of `file`: another one only for a fragment. */
BookFile *book_declarer(BookFile *file);
/* Notes a fault of the book's structure, once. */
bool book_note(Book *book, Severity severity, BookFile *file, size_t offset, const Error *fault,
               Error *error);

void file_settings_free(FileSettings *settings);
/* As it would be named beside the subject's path. */
const char *book_file_path(const BookFile *file);
Slice book_file_text(const BookFile *file);

#endif
