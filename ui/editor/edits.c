#include "ui/editor/edits.h"

#include "model/edit/deleting.h"
#include "model/edit/lines.h"
#include "model/edit/typing.h"
#include "ui/editor/editor.h"

bool edits_new_line(Editor *editor, Error *error)
{
    return edit_new_line(editor_document(editor), error);
}

bool edits_delete_back(Editor *editor, Error *error)
{
    return edit_delete(editor_document(editor), BACKWARDS, error);
}

bool edits_delete_forward(Editor *editor, Error *error)
{
    return edit_delete(editor_document(editor), FORWARDS, error);
}

/* Next to markup it does what the plain key does. */
static bool delete_word(Editor *editor, Direction direction, Error *error)
{
    Document *document = editor_document(editor);
    const size_t cursor = document->caret.cursor;
    const Span word = direction == FORWARDS ? (Span){cursor, lines_next_word(document, cursor)}
                                            : (Span){lines_previous_word(document, cursor), cursor};
    const bool is_plain =
        !span_size(document_selection(document)) && !document_pending_end_tag(document).size &&
        span_size(word) &&
        (document->format != FORMAT_XML || !strpbrk(document_peek(document, word).data, "<>&\"'="));
    return (is_plain && edit_delete_span(document, word, NULL, NULL, error)) ||
           edit_delete(document, direction, error);
}

bool edits_delete_word_back(Editor *editor, Error *error)
{
    return delete_word(editor, BACKWARDS, error);
}

bool edits_delete_word_forward(Editor *editor, Error *error)
{
    return delete_word(editor, FORWARDS, error);
}

bool edits_undo(Editor *editor, Error *error)
{
    Document *document = editor_document(editor);
    if (!document_undo(document, error))
        return false;
    if (document->done < editor->sheet->guarded_from) {
        document->format = FORMAT_LINES;
        editor->sheet->guarded_from = 0;
    }
    return true;
}

bool edits_redo(Editor *editor, Error *error)
{
    return document_redo(editor_document(editor), error);
}
