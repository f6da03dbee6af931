#include "ui/merging/node_history.h"

#include "model/tree/node_path.h"
#include "model/tree/tree.h"
#include "ui/editor/background.h"
#include "ui/editor/disk_changes.h"
#include "ui/editor/editor.h"
#include "ui/editor/snapshot.h"
#include "ui/screen/page.h"

/* The element at the cursor; in plain text, the sentence. */
static bool history_subject(Editor *editor, Slice text, Span *span, Buffer *title, Error *error)
{
    const size_t cursor =
        min_size(editor_document(editor)->caret.cursor, text.size - (text.size > 0));
    Tree tree;
    Node *node = NULL;
    tree_init(&tree, text, editor_document(editor)->format);
    const bool ok = tree_node_covering(&tree, (Span){cursor, cursor + 1}, &node);
    while (ok && node_is_wordlike(node))
        node = node_parent(node);
    buffer_add_string(title, "History of ");
    node_path(ok ? node : &tree.root, title);
    *span = ok ? node->span : (Span){0, 0};
    const bool is_root = ok && node->kind == NODE_ROOT;
    tree_free(&tree);
    return allocated(ok && !title->failed, error) &&
           (!is_root || REFUSE(error, "the cursor is on no node"));
}

bool node_history_show(Editor *editor, Error *error)
{
    Snapshot snapshot = {0};
    Buffer title = {0}, lines = {0};
    Span node;
    background_stop(editor);
    const bool ok = disk_changes_take_in(editor, editor->sheet, error) &&
                    snapshot_take(editor->sheet, IF_SOUND, &snapshot, error) &&
                    history_subject(editor, snapshot.content, &node, &title, error) &&
                    editor->host->describe_history(editor->host->context, &snapshot.file,
                                                   node.start, &lines, error) &&
                    (lines.size || REFUSE(error, "this node is unchanged, and in no workspace"));
    if (ok)
        page_run(&(Page){buffer_string(&title), buffer_slice(&lines), 0, PAGE_SIGNED});
    snapshot_free(&snapshot);
    buffer_free(&title);
    buffer_free(&lines);
    return ok;
}
