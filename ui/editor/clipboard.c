#include "ui/editor/clipboard.h"

#include "model/edit/context.h"
#include "model/edit/deleting.h"
#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "model/edit/pasting.h"
#include "model/edit/rope.h"
#include "model/encoding/decode.h"
#include "model/encoding/names.h"
#include "model/support/unicode.h"
#include "ui/editor/editor.h"
#include "ui/editor/reload.h"
#include "ui/editor/screen.h"
#include "ui/screen/prompt.h"
#include "ui/screen/terminal.h"

void clipboard_free(Clipboard *clipboard)
{
    buffer_free(&clipboard->text);
}

void clipboard_forget_sheet(Clipboard *clipboard, const Sheet *sheet)
{
    if (clipboard->cut_from == sheet)
        clipboard->cut_from = NULL;
}

static Span selection_or_line(Document *document)
{
    const Span selection = document_selection(document);
    return span_size(selection) ? selection : nodes_lines_at_cursor(document);
}

static bool fill_clipboard(Editor *editor, Buffer *text, size_t identity, Error *error)
{
    Buffer revealed = {0};
    const Encoding *encoding = &editor_document(editor)->encoding;
    const bool ok = buffer_ok(text, error) &&
                    encoding_reveal(encoding, buffer_slice(text), &revealed, NULL, NULL, error);
    if (ok) {
        buffer_move(&editor->clipboard.text, text);
        editor->clipboard.encoding = *encoding;
        editor->clipboard.cut_from = editor->sheet;
        editor->clipboard.cut_identity = identity;
        terminal_copy(buffer_slice(&revealed));
    }
    buffer_free(&revealed);
    return ok;
}

bool clipboard_cut(Editor *editor, Error *error)
{
    Document *document = editor_document(editor);
    Buffer removed = {0};
    size_t identity = 0;
    const bool ok =
        drafts_drop_empty(document, error) &&
        (span_size(selection_or_line(document)) || REFUSE(error, "there is nothing to cut")) &&
        edit_delete_span(document, selection_or_line(document), &removed, &identity, error) &&
        fill_clipboard(editor, &removed, identity, error);
    buffer_free(&removed);
    return ok;
}

bool clipboard_copy(Editor *editor, Error *error)
{
    Buffer text = {0};
    rope_read(&editor_document(editor)->rope, selection_or_line(editor_document(editor)), &text);
    const size_t count = utf8_count(buffer_slice(&text));
    const bool ok = buffer_ok(&text, error) &&
                    (count || REFUSE(error, "there is nothing to copy")) &&
                    fill_clipboard(editor, &text, 0, error);
    if (ok)
        editor_say(editor, STYLE_TEXT, "Copied %zu character%s", count, count == 1 ? "" : "s");
    buffer_free(&text);
    return ok;
}

/* Whether the document is blank but for its prolog, once `gone` is taken out. */
static bool leaves_nothing(Document *document, Span gone)
{
    const size_t root =
        document->format == FORMAT_XML ? context_root_start(document, NULL) : NO_OFFSET;
    const size_t first = root != NO_OFFSET
                             ? root
                             : lines_skip_space_forwards(document, lines_first_position(document));
    return first == document_size(document) ||
           (gone.start <= first &&
            lines_skip_space_forwards(document, gone.end) == document_size(document));
}

/* A paste in place of everything is text that was edited elsewhere. So the steps that took the old
 * text away are undone, and what the two have in common stays. */
static bool redo_as_outside_edit(Editor *editor, Error *error)
{
    Document *document = editor_document(editor);
    const Caret caret = document->caret;
    Buffer text = {0};
    bool ok = document_text(document, &text, error) && document_retract(document, error);
    while (ok && document->done > editor->sheet->guarded_from &&
           leaves_nothing(document, (Span){0}))
        ok = document_retract(document, error);
    ok = ok && reload_with_text(editor->sheet, buffer_slice(&text), error);
    if (ok)
        document->caret = caret;
    buffer_free(&text);
    return ok;
}

static bool insert_pasted(Editor *editor, Slice text, size_t identity, Error *error)
{
    Document *document = editor_document(editor);
    if (!text.size)
        return REFUSE(
            error,
            "there is nothing to paste; the terminal's own paste brings in the system clipboard");
    document_drop_guard(document);
    const size_t operations = document->journal.count;
    const Span selection = document_selection(document);
    const bool replaces_all = !identity && (document->done || span_size(selection)) &&
                              leaves_nothing(document, selection);
    if (edit_paste(document, text, identity, PASTE_AS_IT_FITS, error))
        return !replaces_all || operations == document->journal.count ||
               redo_as_outside_edit(editor, error);
    if (error->kind != ERROR_CONTENT)
        return false;
    Buffer kept = {0}; /* the terminal may get another paste while the question stands */
    error_prefix(error, "That cannot go in as markup: ");
    const Error reason = *error;
    const bool ok = buffer_assign(&kept, text, error) &&
                    (prompt_ask(screen_backdrop(editor), "ey",
                                "e Paste as escaped text  Esc Cancel", "%s", reason.message) ||
                     action_cancelled(error)) &&
                    edit_paste(document, buffer_slice(&kept), 0, PASTE_ESCAPED, error);
    buffer_free(&kept);
    return ok;
}

bool clipboard_paste_text(Editor *editor, Slice text, Error *error)
{
    const size_t clash = encoding_find_stand_in(&editor_document(editor)->encoding, text, 0);
    return clash == text.size
               ? insert_pasted(editor, text, 0, error)
               : REFUSE(error, "U+%04X cannot be pasted into this file; write it as a reference",
                        utf8_read(text, clash).code);
}

bool clipboard_paste(Editor *editor, Error *error)
{
    const Encoding *from = &editor->clipboard.encoding, *to = &editor_document(editor)->encoding;
    const Slice text = buffer_slice(&editor->clipboard.text);
    if (!text.size || (encoding_equal(from, to) && from->has_stand_ins == to->has_stand_ins))
        return insert_pasted(
            editor, text,
            editor->clipboard.cut_from == editor->sheet ? editor->clipboard.cut_identity : 0,
            error);
    Buffer revealed = {0};
    size_t stray = NO_OFFSET;
    const bool ok =
        encoding_reveal(from, text, &revealed, NULL, &stray, error) &&
        (stray == NO_OFFSET || REFUSE(error, "byte 0x%02X of that is no character of %s",
                                      utf8_read(text, stray).code & 0xFF, from->name)) &&
        clipboard_paste_text(editor, buffer_slice(&revealed), error);
    buffer_free(&revealed);
    return ok;
}
