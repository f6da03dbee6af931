#include "ui/editor/mouse.h"

#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "ui/editor/editor.h"
#include "ui/editor/layout.h"
#include "ui/editor/motion.h"
#include "ui/editor/screen.h"
#include "ui/editor/text_view.h"
#include "ui/screen/decoder.h"
#include "ui/screen/scrolling.h"
#include "ui/screen/terminal.h"

enum { DOUBLE_CLICK_MS = 400 };

static size_t offset_under(Editor *editor, Mouse mouse)
{
    int gutter = 0;
    Layout layout = text_view_layout_in(editor->sheet, screen_text_area(editor), &gutter);
    Row row = layout_row_holding(&layout, editor->sheet->view.top);
    /* Dragging in the first row scrolls up. */
    if (mouse.action == MOUSE_DRAG && mouse.row == 0)
        (void)layout_step_up(&layout, &row);
    for (int left = mouse.row; left > 0 && layout_step_down(&layout, &row);)
        left--;
    const size_t offset = layout_offset_at_column(&layout, &row,
                                                  mouse.column - screen_text_area(editor).left -
                                                      gutter + editor->sheet->view.left);
    layout_free(&layout);
    return offset;
}

bool mouse_handle(Editor *editor, Error *error)
{
    const Mouse mouse = terminal_mouse();
    View *view = &editor->sheet->view;
    sheet_follow(editor->sheet);
    view->is_scrolled_away = mouse.action == MOUSE_WHEEL_UP || mouse.action == MOUSE_WHEEL_DOWN;
    if (view->is_scrolled_away) {
        Layout layout = text_view_layout_in(editor->sheet, screen_text_area(editor), NULL);
        layout_scroll_rows(&layout, mouse.action == MOUSE_WHEEL_UP ? -WHEEL_ROWS : WHEEL_ROWS);
        layout_free(&layout);
        return true;
    }
    if (mouse.action == MOUSE_PRESS && (mouse.row >= screen_text_area(editor).height ||
                                        mouse.column < screen_text_area(editor).left))
        return true;
    const size_t offset = offset_under(editor, mouse);
    const uint64_t now = terminal_milliseconds();
    const bool is_double = mouse.action == MOUSE_PRESS &&
                           offset == editor_document(editor)->caret.cursor &&
                           now - editor->last_click_time < DOUBLE_CLICK_MS;
    const Span word = lines_word_at(editor_document(editor), offset);
    editor->last_click_time = mouse.action == MOUSE_PRESS ? now : 0;
    editor->selects = mouse.action == MOUSE_DRAG || mouse.with_shift;
    view->goal_column = NO_GOAL;
    return is_double
               ? drafts_move_caret(editor_document(editor), (Caret){word.end, word.start}, error)
               : motion_to(editor, offset, error);
}
