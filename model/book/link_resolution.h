/* Where a link leads among the files of a gathered book. Private to model/book. */
#ifndef PLEACH_BOOK_LINK_RESOLUTION_H
#define PLEACH_BOOK_LINK_RESOLUTION_H

#include "model/book/link_index.h"

typedef struct {
    BookFile *file;
    const Anchor *anchor;      /* NULL for the file as a whole */
    const Anchor *outer, *key; /* that the way led through, or NULL */
    BookFile *key_file;
} LinkDestination;

/* Fails with an ERROR_CONTENT at the link if it leads nowhere; `*target` has as much as was found.
 * Any other failure is a lack of memory. */
bool link_resolve(Book *book, BookFile *file, const Link *link, LinkDestination *target,
                  Error *why);
/* The same without the target. Content that is reused in a circle is a fault too. */
bool link_check(Book *book, BookFile *file, const Link *link, Error *why);

#endif
