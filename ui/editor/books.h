/* The book of the sheet that is shown, with all open files as they are in the editor. */
#ifndef PLEACH_EDITOR_BOOKS_H
#define PLEACH_EDITOR_BOOKS_H

#include "ui/editor/editor.h"

/* The sheet's book, not read yet, with the open files as they are here. NULL on failure. */
Book *books_new(Editor *editor, Error *error);
/* Each is NULL on failure; otherwise the caller frees it with book_free, before the text. */
Book *books_read(Editor *editor, Slice text, Error *error);
/* Replaces `text` by the document's. */
Book *books_open(Editor *editor, Buffer *text, Error *error);

/* Opens a file at a place, from which `back` returns to the present one. */
bool books_visit(Editor *editor, const char *path, size_t offset, Error *error);

/* If the cursor is in an id or a link to one, sets `*is_id`, asks for a new name, and offers to
 * write that into all links of the book too. */
bool books_rename_id(Editor *editor, bool *is_id, Error *error);

/* Lists the matches of the editor's pattern in all files, and goes to the chosen one. */
bool books_pick_match(Editor *editor, Error *error);

Action books_follow_link, books_go_back;

#endif
