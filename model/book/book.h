/* A book: a master file with all that it includes through external entities, XInclude and DITA
 * maps. It is opened from any one of its files, the subject. A file that nothing includes is its
 * own master.
 *
 * Files, DTDs and schemas are read once and kept, so book_read is cheap to repeat. */
#ifndef PLEACH_BOOK_BOOK_H
#define PLEACH_BOOK_BOOK_H

#include "model/support/table.h"
#include "model/tree/vocabulary.h"
#include "model/xml/locator.h"
#include "model/xml/surroundings.h"

typedef struct Book Book;
typedef struct BookFile BookFile;

/* What a team's rules say about one file. Release with file_settings_free. */
typedef struct {
    Buffer schema, master; /* paths; empty if they name none */
    Strings catalogs;
    Vocabulary vocabulary;
} FileSettings;

/* Which files of a folder include others, so that many books need only one look at it. All zeros at
 * first; release with folder_notes_free. */
typedef struct {
    ARRAY(Strings) names;
    Table by_folder;
} FolderNotes;

/* Where a book gets what it needs. What it points to must outlive the book. */
typedef struct {
    /* Fills empty settings. `content` is at least the start of the file. */
    bool (*find_settings)(void *rules, const char *path, Slice content, FileSettings *settings,
                          Error *error);
    void *rules;
    FindVersion *find_version; /* may be NULL */
    void *versions;
    FolderNotes *folders; /* may be NULL */
    const char *schema;   /* for the subject, in place of what the rules say; may be NULL */
} Project;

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

/* Sets `*files` to all that could be read, in the book's order. They last until book_read. */
typedef struct {
    BookFile *const *items;
    size_t count;
} BookFiles;
bool book_list(Book *book, BookFiles *files, Error *error);

BookFile *book_subject(const Book *book);

/* Follows all that the master includes, once after each book_read. */
bool book_gather(Book *book, Error *error);
void book_forget_members(Book *book);

#endif
