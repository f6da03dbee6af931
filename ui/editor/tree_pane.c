#include "ui/editor/tree_pane.h"

#include "model/edit/drafts.h"
#include "model/tree/scan.h"
#include "ui/editor/editor.h"
#include "ui/editor/outline.h"
#include "ui/editor/side_tree.h"
#include "ui/editor/status_line.h"
#include "ui/editor/text_view.h"
#include "ui/screen/footer.h"
#include "ui/screen/scrolling.h"
#include "ui/screen/terminal.h"

static void paint_pane(Outline *outline, Editor *editor)
{
    const Area screen = paint_begin(), pane = side_tree_area();
    scrolling_keep_in_view(outline->chosen, pane.height, &outline->top);
    for (int index = 0; index < pane.height; index++) {
        const size_t row = outline->top + (size_t)index;
        Pen pen = pen_in(pane, index);
        if (row < outline->rows.count) {
            Pen label =
                side_tree_paint_marks(&outline->survey, outline->rows.items[row]->span, pen);
            outline_paint_label(outline, row, &label);
        }
    }
    side_tree_paint_border(pane);
    (void)text_view_paint(editor->sheet,
                          (Area){0, pane.width + 1, pane.height, screen.width - pane.width - 1},
                          (Emphasis){0});
    status_line_paint(editor);
    footer_paint(
        editor->message, editor->message_style,
        editor->shows_tree
            ? "Arrows move and fold  l lock  m mark  k close pane  Enter go there  Esc back"
            : "Arrows move and fold  l lock  m mark  k keep open  Enter go there  Esc back");
    paint_end(NULL);
}

/* Shows the chosen node in the text by selecting its start. */
static void point_at(Document *document, const Node *node)
{
    const size_t size =
        node->kind == NODE_ELEMENT ? scan_markup(node_text(node), 0).end : span_size(node->span);
    document->caret = (Caret){node->span.start, node->span.start + size};
}

/* Update, commit and quit work from here too, by their default keys. */
static bool is_for_editor(Key key)
{
    return key == (K_CTRL | 'U') || key == (K_CTRL | 'K') || key == (K_CTRL | 'Q');
}

static bool ends_pane(Key key)
{
    return key == K_ENTER || key == 'k' || key == (K_CTRL | 'T') || is_for_editor(key) ||
           key_is_leaving(key);
}

bool tree_pane_run(Editor *editor, Error *error)
{
    Outline outline = {0};
    Document *document = editor_document(editor);
    bool ok = (!sheet_is_in_repair(editor->sheet) ||
               REFUSE(error, "the tree needs a well-formed document; repair it first")) &&
              drafts_drop_empty(document, error) &&
              outline_open(&outline, editor, AS_IT_IS, error) &&
              (outline.rows.count || REFUSE(error, "the document is empty"));
    Caret caret = document->caret;
    const size_t top = editor->sheet->view.top;
    Key key = NO_KEY;
    while (ok && !ends_pane(key)) {
        OutlineEffect effect = OUTLINE_MOVED;
        Error trouble;
        editor->message[0] = '\0';
        if (key && !outline_key(&outline, editor, key, side_tree_area(), &effect, &trouble))
            editor_say_error(editor, &trouble);
        else if (effect == OUTLINE_IGNORED && key != (K_CTRL | 'L'))
            editor_say(
                editor, STYLE_NOTICE,
                "This is the tree: arrows move, l locks, m marks, Esc goes back to the text");
        point_at(document, outline_chosen(&outline));
        paint_pane(&outline, editor);
        key = terminal_key(WAIT_FOREVER, -1);
    }
    editor->message[0] = '\0';
    editor->shows_tree ^= ok && key == 'k';
    if (ok && key == K_ENTER)
        caret = (Caret){document->caret.cursor, NO_OFFSET};
    else if (ok)
        editor->sheet->view.top = top;
    if (is_for_editor(key))
        terminal_unread(key);
    document->caret = caret;
    outline_free(&outline);
    return ok;
}
