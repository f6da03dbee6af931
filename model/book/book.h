/* A book: a master file with all that it includes through external entities, XInclude and DITA
 * maps. It is opened from any one of its files, the subject. A file that nothing includes is its
 * own master.
 *
 * Files, DTDs and schemas are read once and kept, so book_read is cheap to repeat. */
#ifndef PLEACH_BOOK_BOOK_H
#define PLEACH_BOOK_BOOK_H

#include "model/book/project.h"
#include "model/xml/surroundings.h"

typedef struct Book Book;
typedef struct BookFile BookFile;

/* NULL if memory runs out. Nothing is read yet. */
Book *book_new(const Project *project, const char *path, Error *error);
void book_free(Book *book);

/* Takes `text` for the subject's, and finds the master. The text is borrowed until the next call,
 * and need not be well-formed. All other functions need this one first. */
bool book_read(Book *book, Slice text, Error *error);

/* The same with the text that the project has for the subject. */
bool book_load(Book *book, Error *error);

/* Replaces `surroundings` by what the subject gets from its book and its DTD. */
bool book_surround(Book *book, Surroundings *surroundings, Error *error);

/* book_new, book_read and book_surround in one. */
bool book_find_surroundings(const Project *project, const char *path, Slice text,
                            Surroundings *surroundings, Error *error);

typedef struct {
    BookFile *const *items;
    size_t count;
} BookFiles;

/* Sets `*files` to all that could be read, in the book's order. They last until book_read. */
bool book_list(Book *book, BookFiles *files, Error *error);

/* Sets `*grammar` to what the subject's schema allows, or to NULL. It belongs to the book. */
struct Grammar;
bool book_grammar(Book *book, struct Grammar **grammar, Error *error);

BookFile *book_subject(const Book *book);

/* As it would be named beside the subject's path. */
const char *book_file_path(const BookFile *file);
/* In UTF-8; empty unless the file is loaded. */
Slice book_file_text(const BookFile *file);

#endif
