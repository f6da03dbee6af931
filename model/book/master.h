/* Finding the book that a file belongs to. Private to model/book. */
#ifndef PLEACH_BOOK_MASTER_H
#define PLEACH_BOOK_MASTER_H

#include "model/book/book.h"

/* Sets the top of the project's tree, and the master: the one that a rule names, or the outermost
 * file near the subject that includes it, or else the subject. It may gather the book. */
bool master_find(Book *book, Error *error);

#endif
