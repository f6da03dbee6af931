#include "ui/editor/navigate.h"

#include "model/edit/context.h"
#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "ui/editor/background.h"
#include "ui/editor/editor.h"
#include "ui/editor/layout.h"
#include "ui/editor/motion.h"
#include "ui/editor/snapshot.h"

#include <assert.h>

static bool jump(Editor *editor, size_t offset, const char *missing, Error *error)
{
    return offset == NO_OFFSET ? REFUSE(error, "%s", missing) : motion_to(editor, offset, error);
}

bool navigate_grow(Editor *editor, Error *error)
{
    Document *document = editor_document(editor);
    if (!drafts_drop_empty(document, error))
        return false;
    const Span grown = nodes_grow_span(document, document_selection(document));
    return drafts_move_caret(document, (Caret){grown.end, grown.start}, error);
}

bool navigate_matching_tag(Editor *editor, Error *error)
{
    return jump(editor, nodes_matching_tag(editor_document(editor)), "the cursor is in no element",
                error);
}

bool navigate_parent(Editor *editor, Error *error)
{
    Document *document = editor_document(editor);
    const size_t element = nodes_element_at_cursor(document);
    const bool is_in_start_tag =
        element != NO_OFFSET &&
        document->caret.cursor < context_token_starting(document, element).span.end;
    return jump(editor, is_in_start_tag ? context_parent_start(document, element) : element,
                "there is no element around this", error);
}

static bool go_to_sibling(Editor *editor, Direction direction, Error *error)
{
    Document *document = editor_document(editor);
    const Span node = nodes_at_cursor(document);
    const Span sibling =
        span_size(node)
            ? nodes_sibling_of(document, direction == FORWARDS ? node.end : node.start, direction)
            : node;
    return jump(editor, span_size(sibling) ? sibling.start : NO_OFFSET,
                direction == FORWARDS ? "this is the last of its siblings"
                                      : "this is the first of its siblings",
                error);
}

bool navigate_next_sibling(Editor *editor, Error *error)
{
    return go_to_sibling(editor, FORWARDS, error);
}

bool navigate_previous_sibling(Editor *editor, Error *error)
{
    return go_to_sibling(editor, BACKWARDS, error);
}

/* A node's lines after its first, without the last if other things follow on it. */
static Span lines_to_hide(Document *document, Span node)
{
    const size_t last_end = lines_end_of(document, node.end);
    const bool takes_last = lines_skip_space_forwards(document, node.end) >= last_end &&
                            lines_next_position(document, last_end) > last_end;
    const Span lines = {lines_next_position(document, lines_end_of(document, node.start)),
                        takes_last ? lines_next_position(document, last_end)
                                   : lines_start_of(document, node.end)};
    return lines.start < lines.end ? lines : (Span){0};
}

bool navigate_toggle_fold(Editor *editor, Error *error)
{
    Document *document = editor_document(editor);
    Spans *folds = &editor->sheet->view.folds;
    if (!drafts_drop_empty(document, error))
        return false;
    sheet_follow(editor->sheet);
    const size_t next_line =
        lines_next_position(document, lines_end_of(document, document->caret.cursor));
    if (layout_open_folds(folds, (Span){next_line, next_line + 1}))
        return true;
    Span node = nodes_at_cursor(document);
    while (span_size(node) && !span_size(lines_to_hide(document, node))) {
        const size_t parent = context_parent_start(document, node.start);
        node = parent == NO_OFFSET ? (Span){0}
                                   : element_span(context_element_starting(document, parent));
    }
    if (!span_size(node))
        return REFUSE(error, "there is no node of several lines here");
    const Span hidden = lines_to_hide(document, node);
    (void)layout_open_folds(folds, hidden);
    if (!ARRAY_PUSH(folds, hidden))
        return out_of_memory(error);
    ARRAY_SORT(folds, compare_span_starts);
    for (size_t i = 1; i < folds->count; i++)
        assert(folds->items[i - 1].end <= folds->items[i].start);
    return motion_to(editor, node.start, error);
}

bool navigate_unfold_all(Editor *editor, Error *error)
{
    return layout_open_folds(&editor->sheet->view.folds, (Span){0, SIZE_MAX}) ||
           REFUSE(error, "nothing is folded");
}

static bool go_to_error(Editor *editor, Direction direction, Error *error)
{
    Sheet *sheet = editor->sheet;
    Document *document = editor_document(editor);
    Snapshot snapshot;
    const bool is_sound = snapshot_take(sheet, IF_SOUND, &snapshot, error);
    snapshot_free(&snapshot);
    if (!is_sound || !background_examine_now(editor, error))
        return false;
    if (sheet_is_in_repair(sheet))
        return motion_to(editor, min_size(sheet->source.fault.offset, document_size(document)),
                         error);
    sheet_follow(sheet);
    const Problems *problems = &sheet->findings.problems;
    if (!problems->count && sheet->findings.caveat.size)
        return REFUSE(error, "no error was found, but not all was checked: %s",
                      sheet->findings.caveat.data);
    if (!problems->count)
        return REFUSE(error, "%s",
                      sheet->findings.coverage ? "the document is valid"
                                               : "there are no errors, and no schema was checked");
    size_t passed = 0;
    EACH (problem, problems)
        passed += problem->offset < document->caret.cursor + (direction == FORWARDS);
    const size_t index =
        (passed + (direction == FORWARDS ? 0 : problems->count - 1)) % problems->count;
    editor_say(editor, STYLE_ERROR, "%zu/%zu: %s", index + 1, problems->count,
               problems->items[index].message);
    return motion_to(editor, problems->items[index].offset, error);
}

bool navigate_next_error(Editor *editor, Error *error)
{
    return go_to_error(editor, FORWARDS, error);
}

bool navigate_previous_error(Editor *editor, Error *error)
{
    return go_to_error(editor, BACKWARDS, error);
}
