#include "ui/editor/jumps.h"

#include "model/book/book.h"
#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/support/unicode.h"
#include "ui/editor/books.h"
#include "ui/editor/editor.h"
#include "ui/editor/files.h"
#include "ui/editor/journal.h"

void jumps_free(Jumps *jumps)
{
    EACH (jump, jumps)
        free(jump->path);
    ARRAY_FREE(jumps);
}

static bool show_place(Editor *editor, const char *path, size_t offset, Error *error)
{
    journal_write(editor, editor->sheet);
    if (!files_open(editor, &(FileToEdit){.path = path}, error))
        return false;
    Document *document = editor_document(editor);
    offset = max_size(min_size(offset, document_size(document)), lines_first_position(document));
    while (offset && utf8_is_tail(document_byte_at(document, offset)))
        offset--;
    return drafts_move_caret(document, (Caret){offset, NO_OFFSET}, error);
}

bool jumps_visit(Editor *editor, const char *path, size_t offset, Error *error)
{
    const Sheet *from = editor->sheet;
    Jump jump = {NULL, from->document.caret.cursor};
    if (!show_place(editor, path, offset, error))
        return false;
    if (string_assign(&jump.path, from->path) && ARRAY_PUSH(&editor->jumps, jump))
        return true;
    free(jump.path);
    return out_of_memory(error);
}

bool jumps_follow_link(Editor *editor, Error *error)
{
    Buffer text = {0};
    BookPlace place;
    Book *book =
        drafts_drop_empty(editor_document(editor), error) ? books_open(editor, &text, error) : NULL;
    const bool ok = book &&
                    book_follow(book, editor_document(editor)->caret.cursor, &place, error) &&
                    jumps_visit(editor, book_file_path(place.file), place.span.start, error);
    book_free(book);
    buffer_free(&text);
    return ok;
}

bool jumps_go_back(Editor *editor, Error *error)
{
    if (!editor->jumps.count)
        return REFUSE(error, "no link has been followed");
    const Jump jump = editor->jumps.items[--editor->jumps.count];
    const bool ok = drafts_drop_empty(editor_document(editor), error) &&
                    show_place(editor, jump.path, jump.offset, error);
    free(jump.path);
    return ok;
}
