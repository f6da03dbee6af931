/* Links across the files of a book: following, renaming, completing and checking them. Offsets are
 * in the subject's text unless a file is named, and results hold until the next book_read. */
#ifndef PLEACH_BOOK_LINKS_H
#define PLEACH_BOOK_LINKS_H

#include "model/book/book.h"

typedef struct {
    const BookFile *file;
    Span span;
} BookPlace;

typedef ARRAY(BookPlace) BookPlaces;

/* Where the link, include or entity at `offset` leads, or else the first in the tag there. Refuses
 * if there is none, or it leads nowhere. */
bool book_follow(Book *book, size_t offset, BookPlace *place, Error *error);

/* Appends the id or key at `offset`, or the one that a link there names, and then its name in each
 * link to it. Appends nothing if there is neither. */
bool book_find_uses(Book *book, size_t offset, BookPlaces *places, Error *error);

/* What could be written in a link of the subject. Release with link_targets_free. */
typedef struct {
    Buffer id_attributes; /* the names of those that take ids, separated by spaces */
    Strings ids;
    Strings addresses; /* in DITA: file, file#topic and file#topic/id */
    Strings keys;
} LinkTargets;

/* Fills empty targets, each list in order. */
bool book_list_targets(Book *book, LinkTargets *targets, Error *error);
void link_targets_free(LinkTargets *targets);

/* `why` is an ERROR_CONTENT in the link's file. To fail ends the visits. */
typedef bool (*BrokenLinkVisitor)(void *context, BookPlace link, const Error *why, Error *error);

/* Visits each link in any file that leads nowhere. */
bool book_each_broken_link(Book *book, BrokenLinkVisitor visit, void *context, Error *error);

#endif
