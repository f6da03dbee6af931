#include "ui/editor/motion.h"

#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "model/tree/tree.h"
#include "model/xml/xpath.h"
#include "ui/editor/editor.h"
#include "ui/editor/files.h"
#include "ui/editor/layout.h"
#include "ui/editor/screen.h"
#include "ui/editor/snapshot.h"
#include "ui/editor/text_view.h"
#include "ui/screen/prompt.h"

bool motion_to(Editor *editor, size_t offset, Error *error)
{
    const Caret caret = editor_document(editor)->caret;
    const size_t anchor = caret.anchor == NO_OFFSET ? caret.cursor : caret.anchor;
    return drafts_move_caret(editor_document(editor),
                             (Caret){offset, editor->selects ? anchor : NO_OFFSET}, error);
}

static size_t cursor_of(const Editor *editor)
{
    return editor_document(editor)->caret.cursor;
}

bool motion_left(Editor *editor, Error *error)
{
    const Span selection = document_selection(editor_document(editor));
    return motion_to(editor,
                     span_size(selection) && !editor->selects
                         ? selection.start
                         : lines_previous_position(editor_document(editor), cursor_of(editor)),
                     error);
}

bool motion_right(Editor *editor, Error *error)
{
    const Span selection = document_selection(editor_document(editor));
    return motion_to(editor,
                     span_size(selection) && !editor->selects
                         ? selection.end
                         : lines_next_position(editor_document(editor), cursor_of(editor)),
                     error);
}

static bool move_rows(Editor *editor, int rows, Error *error)
{
    View *view = &editor->sheet->view;
    sheet_follow(editor->sheet);
    Layout layout = text_view_layout_in(editor->sheet, screen_text_area(editor), NULL);
    Row row = layout_row_holding(&layout, cursor_of(editor));
    if (view->goal_column == NO_GOAL)
        view->goal_column = layout_column_of(&layout, &row, cursor_of(editor));
    int left = abs(rows);
    while (left > 0 && (rows < 0 ? layout_step_up : layout_step_down)(&layout, &row))
        left--;
    /* In the first or the last row, the cursor goes to its end instead. */
    const size_t edge = rows < 0 ? row.span.start : row.span.end;
    const size_t target =
        left == abs(rows) ? edge : layout_offset_at_column(&layout, &row, view->goal_column);
    if (abs(rows) > 1 && !left)
        layout_scroll_rows(&layout, rows);
    layout_free(&layout);
    return motion_to(editor, target, error);
}

bool motion_up(Editor *editor, Error *error)
{
    return move_rows(editor, -1, error);
}

bool motion_down(Editor *editor, Error *error)
{
    return move_rows(editor, 1, error);
}

bool motion_page_up(Editor *editor, Error *error)
{
    return move_rows(editor, -screen_text_area(editor).height, error);
}

bool motion_page_down(Editor *editor, Error *error)
{
    return move_rows(editor, screen_text_area(editor).height, error);
}

bool motion_word_left(Editor *editor, Error *error)
{
    return motion_to(editor, lines_previous_word(editor_document(editor), cursor_of(editor)),
                     error);
}

bool motion_word_right(Editor *editor, Error *error)
{
    return motion_to(
        editor,
        lines_next_word(editor_document(editor), nodes_start_of_walk(editor_document(editor))),
        error);
}

/* From the very start, on to the end of the indentation. */
bool motion_home(Editor *editor, Error *error)
{
    const Span indentation = lines_indentation_at(editor_document(editor), cursor_of(editor));
    return motion_to(editor,
                     cursor_of(editor) == indentation.start ? indentation.end : indentation.start,
                     error);
}

bool motion_end(Editor *editor, Error *error)
{
    return motion_to(editor, lines_end_of(editor_document(editor), cursor_of(editor)), error);
}

bool motion_top(Editor *editor, Error *error)
{
    return motion_to(editor, lines_first_position(editor_document(editor)), error);
}

bool motion_bottom(Editor *editor, Error *error)
{
    return motion_to(editor, document_size(editor_document(editor)), error);
}

bool motion_select_all(Editor *editor, Error *error)
{
    return drafts_move_caret(editor_document(editor),
                             (Caret){document_size(editor_document(editor)),
                                     lines_first_position(editor_document(editor))},
                             error);
}

bool motion_escape(Editor *editor, Error *error)
{
    Document *document = editor_document(editor);
    const bool has_something = span_size(document_selection(document)) ||
                               span_size(drafts_empty_at_cursor(document)) ||
                               document_pending_end_tag(document).size;
    document_drop_guard(document);
    document_forget_recent_keys(document);
    document->caret.anchor = NO_OFFSET;
    return editor->is_revising && !has_something ? files_quit(editor, error)
                                                 : drafts_drop_empty(document, error);
}

/* The first node after the cursor, so that asking again goes on to the next. */
static bool go_to_xpath(Editor *editor, const char *xpath, Error *error)
{
    Snapshot snapshot;
    Tree tree;
    Nodes nodes = {0};
    bool ok = snapshot_take(editor->sheet, IF_SOUND, &snapshot, error);
    tree_init(&tree, snapshot.content, editor_document(editor)->format);
    if (ok && (ok = xpath_select(&tree, xpath, &nodes, error))) {
        size_t index = 0;
        while (index < nodes.count && nodes.items[index]->span.start <= cursor_of(editor))
            index++;
        index = index < nodes.count ? index : 0;
        if (nodes.count > 1)
            editor_say(editor, STYLE_TEXT, "Match %zu of %zu", index + 1, nodes.count);
        ok = nodes.count && motion_to(editor,
                                      max_size(nodes.items[index]->span.start,
                                               lines_first_position(editor_document(editor))),
                                      error);
    }
    ARRAY_FREE(&nodes);
    tree_free(&tree);
    snapshot_free(&snapshot);
    return ok;
}

bool motion_go_to(Editor *editor, Error *error)
{
    Prompt prompt = {.label = "Go to line[:column] or XPath:", .backdrop = screen_backdrop(editor)};
    bool ok = (prompt_run(&prompt) && prompt.text.size) || action_cancelled(error);
    char *end = NULL;
    Position position = {strtoul(buffer_string(&prompt.text), &end, 10), 1};
    if (*end == ':' && end != buffer_string(&prompt.text))
        position.column = min_size(strtoul(end + 1, &end, 10), MAX_FILE_SIZE);
    if (ok)
        ok = *end ? go_to_xpath(editor, prompt.text.data, error)
                  : motion_to(editor, lines_offset_of_position(editor_document(editor), position),
                              error);
    buffer_free(&prompt.text);
    return ok;
}
