/* The book of the sheet that is shown, with all open files as they are in the editor.
 *
 * Each function returns NULL on failure, or a book that the caller frees with book_free. */
#ifndef PLEACH_EDITOR_BOOKS_H
#define PLEACH_EDITOR_BOOKS_H

#include "model/book/book.h"
#include "ui/editor/action.h"

/* Not read yet. */
Book *books_new(Editor *editor, Error *error);
/* Read with `text` for the sheet, which must outlast the book. */
Book *books_read(Editor *editor, Slice text, Error *error);
/* The same, after replacing `text` by the document's. */
Book *books_open(Editor *editor, Buffer *text, Error *error);

#endif
