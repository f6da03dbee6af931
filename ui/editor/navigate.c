/* Getting around by structure: tags, relatives, folds and errors. */
#include "ui/editor/editor.h"

#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"

static bool jump(Editor *editor, size_t offset, const char *missing, Error *error)
{
    return offset == NO_OFFSET ? REFUSE(error, "%s", missing) : move_to(editor, offset, error);
}

bool grow(Editor *editor, Error *error)
{
    Document *document = current(editor);
    if (!drop_empty_draft(document, error))
        return false;
    const Span grown = grow_span(document, document_selection(document));
    return move_caret(document, (Caret){grown.end, grown.start}, error);
}

bool go_to_matching_tag(Editor *editor, Error *error)
{
    return jump(editor, matching_tag(current(editor)), "the cursor is in no element", error);
}

bool go_to_parent(Editor *editor, Error *error)
{
    Document *document = current(editor);
    const size_t element = element_at_cursor(document);
    const bool is_at_start =
        element == NO_OFFSET || document->caret.cursor < token_starting(document, element).span.end;
    return jump(editor,
                is_at_start && element != NO_OFFSET ? parent_start(document, element) : element,
                "there is no element around this", error);
}

static bool go_to_sibling(Editor *editor, Direction direction, Error *error)
{
    Document *document = current(editor);
    const Span node = node_at_cursor(document);
    const Span sibling =
        span_size(node)
            ? sibling_of(document, direction == FORWARDS ? node.end : node.start, direction)
            : node;
    return jump(editor, span_size(sibling) ? sibling.start : NO_OFFSET,
                direction == FORWARDS ? "this is the last of its siblings"
                                      : "this is the first of its siblings",
                error);
}

bool go_to_next_sibling(Editor *editor, Error *error)
{
    return go_to_sibling(editor, FORWARDS, error);
}

bool go_to_previous_sibling(Editor *editor, Error *error)
{
    return go_to_sibling(editor, BACKWARDS, error);
}

/* A node's lines after its first, without the last if other things follow on it. */
static Span lines_to_hide(Document *document, Span node)
{
    const size_t last_end = end_of_line(document, node.end);
    const bool takes_last = skip_space_forwards(document, node.end) >= last_end &&
                            next_position(document, last_end) > last_end;
    const Span lines = {next_position(document, end_of_line(document, node.start)),
                        takes_last ? next_position(document, last_end)
                                   : start_of_line(document, node.end)};
    return lines.start < lines.end ? lines : (Span){0};
}

static int by_start(const void *a, const void *b)
{
    return compare_sizes(((const Span *)a)->start, ((const Span *)b)->start);
}

bool toggle_fold(Editor *editor, Error *error)
{
    Document *document = current(editor);
    Spans *folds = &editor->sheet->view.folds;
    if (!drop_empty_draft(document, error))
        return false;
    sheet_follow(editor->sheet);
    const size_t next_line = next_position(document, end_of_line(document, document->caret.cursor));
    if (open_folds(folds, (Span){next_line, next_line + 1}))
        return true;
    Span node = node_at_cursor(document);
    while (span_size(node) && !span_size(lines_to_hide(document, node))) {
        const size_t parent = parent_start(document, node.start);
        node = parent == NO_OFFSET ? (Span){0} : element_span(element_starting(document, parent));
    }
    if (!span_size(node))
        return REFUSE(error, "there is no node of several lines here");
    const Span hidden = lines_to_hide(document, node);
    (void)open_folds(folds, hidden);
    if (!ARRAY_PUSH(folds, hidden))
        return out_of_memory(error);
    ARRAY_SORT(folds, by_start);
    return move_to(editor, node.start, error);
}

bool unfold_all(Editor *editor, Error *error)
{
    return open_folds(&editor->sheet->view.folds, (Span){0, SIZE_MAX}) ||
           REFUSE(error, "nothing is folded");
}

static bool go_to_error(Editor *editor, Direction direction, Error *error)
{
    Sheet *sheet = editor->sheet;
    Document *document = current(editor);
    Snapshot snapshot;
    const bool is_sound = sheet_snapshot(sheet, IF_SOUND, &snapshot, error);
    snapshot_free(&snapshot);
    if (!is_sound || !examine_now(editor, error))
        return false;
    if (is_in_repair(sheet))
        return move_to(editor, min_size(sheet->source.fault.offset, document_size(document)),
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
    say(editor, STYLE_ERROR, "%zu/%zu: %s", index + 1, problems->count,
        problems->items[index].message);
    return move_to(editor, problems->items[index].offset, error);
}

bool go_to_next_error(Editor *editor, Error *error)
{
    return go_to_error(editor, FORWARDS, error);
}

bool go_to_previous_error(Editor *editor, Error *error)
{
    return go_to_error(editor, BACKWARDS, error);
}
