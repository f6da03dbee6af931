#include "ui/editor/books.h"

#include "model/xml/locator.h"
#include "ui/editor/editor.h"
#include "ui/editor/snapshot.h"

static bool find_unsaved(void *context, const char *path, FileVersion *version, Buffer *content,
                         Error *error)
{
    Editor *editor = context;
    Buffer absolute = {0};
    bool ok = true;
    EACH (sheet, &editor->sheets) {
        Snapshot snapshot;
        if (!document_is_modified(&(*sheet)->document))
            continue;
        locator_path_from_top((*sheet)->path, &absolute);
        if (!slice_is(buffer_slice(&absolute), path))
            continue;
        *version = AS_GIVEN;
        ok = snapshot_take(*sheet, AS_IT_IS, &snapshot, error) &&
             buffer_assign(content, snapshot.file.edited, error);
        snapshot_free(&snapshot);
    }
    buffer_free(&absolute);
    return ok;
}

Book *books_new(Editor *editor, Error *error)
{
    Project project = editor->host->project;
    project.find_version = find_unsaved;
    project.versions = editor;
    return book_new(&project, editor->sheet->path, error);
}

Book *books_read(Editor *editor, Slice text, Error *error)
{
    Book *book = books_new(editor, error);
    if (book && book_read(book, text, error))
        return book;
    book_free(book);
    return NULL;
}

Book *books_open(Editor *editor, Buffer *text, Error *error)
{
    return document_text(editor_document(editor), text, error)
               ? books_read(editor, buffer_slice(text), error)
               : NULL;
}
