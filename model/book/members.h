/* Which files are part of a book, and how each came to be. Private to model/book. */
#ifndef PLEACH_BOOK_MEMBERS_H
#define PLEACH_BOOK_MEMBERS_H

#include "model/book/files.h"

/* Finds the members by following all that the master includes, once after each book_read. A subject
 * that this does not reach is included loosely. */
bool book_gather(Book *book, Error *error);
void book_forget_members(Book *book);

/* Whether `file` is `ancestor` or is included by it, at any depth. */
bool book_file_within(const BookFile *file, const BookFile *ancestor);

/* Makes a file a member, unless it is one. `at` is its place in the parent's text. */
bool book_admit(Book *book, BookFile *file, Inclusion inclusion, BookFile *parent, size_t at,
                Error *error);
/* The file whose doctype declares the entities of `file`: another one only for a fragment. */
BookFile *book_declarer(BookFile *file);
/* Notes a fault of the book's structure, unless that is an exact repeat. Fails if memory runs out,
 * or if `fault` says that it has. */
bool book_note(Book *book, Severity severity, BookFile *file, size_t offset, const Error *fault,
               Error *error);

#endif
