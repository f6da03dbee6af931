#include "ui/editor/screen.h"

#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "ui/editor/background.h"
#include "ui/editor/bindings.h"
#include "ui/editor/complete.h"
#include "ui/editor/editor.h"
#include "ui/editor/find.h"
#include "ui/editor/key_hints.h"
#include "ui/editor/side_tree.h"
#include "ui/editor/status_line.h"
#include "ui/editor/text_view.h"
#include "ui/editor/tour.h"
#include "ui/screen/footer.h"
#include "ui/screen/terminal.h"

Area screen_work_area(void)
{
    Area area = paint_whole_area();
    area.height = area.height > 2 ? area.height - 2 : 1;
    return area;
}

Area screen_text_area(const Editor *editor)
{
    Area area = screen_work_area();
    area.left = editor->shows_tree ? side_tree_area().width + 1 : 0;
    area.width -= area.left;
    return area;
}

Backdrop screen_backdrop(Editor *editor)
{
    return (Backdrop){screen_paint_editor, editor};
}

/* What is wrong at the cursor, if anything; `room` may hold the words. */
static const char *trouble_at_cursor(Editor *editor, Error *room)
{
    Document *document = editor_document(editor);
    const size_t cursor = document->caret.cursor;
    const Error *fault = &editor->sheet->source.fault;
    if (sheet_is_in_repair(editor->sheet) && fault->kind) {
        const Position position =
            lines_position_at(document, min_size(fault->offset, document_size(document)));
        Buffer key = {0};
        const bool offers = editor->sheet->source.is_misdeclared &&
                            bindings_add_key_of(&editor->bindings, "fix-encoding", NAME_LONG, &key);
        error_set(room, ERROR_CONTENT, "Not well-formed at %zu:%zu: %s%s%s%s", position.line,
                  position.column, fault->message, offers ? " (" : "", buffer_string(&key),
                  offers ? " repairs it)" : "");
        buffer_free(&key);
        return room->message;
    }
    Drafts drafts = {0};
    room->message[0] = '\0';
    if (document->format == FORMAT_XML && !editor->completion.shown.count &&
        !span_size(drafts_empty_at_cursor(document)))
        drafts_find(document, (Span){cursor - (cursor > 0), cursor + 1}, &drafts);
    EACH (draft, &drafts)
        if (cursor >= draft->span.start && cursor <= draft->span.end && !room->message[0])
            error_set(room, ERROR_CONTENT, "Draft: %s", draft->missing);
    ARRAY_FREE(&drafts);
    EACH (problem, &editor->sheet->findings.problems)
        if (!room->message[0] && problem->offset == cursor)
            return problem->message;
    return room->message[0] ? room->message : NULL;
}

void screen_paint_editor(void *context)
{
    Editor *editor = context;
    const Area screen = paint_begin();
    if (!editor->sheet)
        return;
    Error room;
    const char *message = editor->message[0] ? editor->message : trouble_at_cursor(editor, &room);
    const Style style = editor->message[0] ? editor->message_style : STYLE_ERROR;
    const bool is_short = message && paint_text_width(slice_of(message)) <= screen.width - 2;
    Area area = screen_text_area(editor);
    area.height -= editor->covered_rows;
    /* Whatever needs more than the hint line goes above the status line, and the text gives way. */
    if (message && !is_short)
        area.height = footer_paint_message(area.height - 1, message, style);
    if (editor->tour && !editor->is_revising)
        area.height = footer_paint_message(area.height - 1, tour_hint(editor->tour), STYLE_ADDED);
    area.height = area.height > 1 ? area.height : 1;
    if (editor->shows_tree)
        side_tree_paint(editor->sheet, (Area){0, 0, area.height, area.left - 1});
    editor->cursor = text_view_paint(
        editor->sheet, area,
        (Emphasis){editor->finder.search ? find_visible : NULL,
                   editor->spelling.is_shown ? spelling_find_visible : NULL, editor});
    if (editor->cursor.row >= 0)
        paint_text(&editor->cursor, document_pending_end_tag(editor_document(editor)), STYLE_DRAFT);
    complete_paint(editor, area);
    status_line_paint(editor);
    if (is_short)
        (void)footer_paint_message(screen.height - 1, message, style);
    else
        key_hints_paint(editor, pen_in(screen, screen.height - 1));
}

bool screen_keep_tree(Editor *editor, Error *error)
{
    (void)error;
    editor->shows_tree = !editor->shows_tree;
    return true;
}

bool screen_redraw(Editor *editor, Error *error)
{
    (void)editor;
    (void)error;
    terminal_redraw();
    return true;
}

bool screen_toggle_wrap(Editor *editor, Error *error)
{
    (void)error;
    editor->sheet->view.wraps = !editor->sheet->view.wraps;
    editor_say(editor, STYLE_TEXT, "Soft wrap is %s", editor->sheet->view.wraps ? "on" : "off");
    return true;
}

bool screen_suspend(Editor *editor, Error *error)
{
    (void)error;
    background_stop(editor);
    terminal_suspend();
    return true;
}
