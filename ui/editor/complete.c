/* The list of completions. Until it is asked for, Tab is the only key that it takes. */
#include "ui/editor/editor.h"

#include "model/edit/drafts.h"
#include "model/grammar/load.h"

enum { MOST_ROWS = 8, WIDEST = 40, LONGEST_HEAD = 1 << 20 };

static bool load_grammar(Editor *editor, Error *error)
{
    Completion *completion = &editor->completion;
    Document *document = current(editor);
    const Host *host = editor->host;
    const char *path = editor->sheet->path;
    const size_t root = root_start(document, NULL);
    const size_t end =
        root == NO_OFFSET ? document_size(document) : token_starting(document, root).span.end;
    const Slice head = peek(document, (Span){0, min_size(end, LONGEST_HEAD)});
    const uint64_t key = hash_mix(slice_hash(head), slice_hash(slice_of(path)));
    Buffer schema = {0};
    if (key == completion->grammar_key && !completion->grammar.failed)
        return true;
    /* Rules that cannot be read are reported by the validation. */
    if (!host->find_schema(host->context, path, head, &schema, error))
        buffer_clear(&schema);
    const bool ok =
        grammar_load(&completion->grammar, head, path, schema.size ? schema.data : NULL, error);
    completion->grammar_key = key;
    buffer_free(&schema);
    return ok;
}

static void close_list(Completion *completion)
{
    completion->blank = (Blank){0};
    completion->shown = (Span){0};
    completion->is_engaged = false;
}

/* The names are in order, so those that start with what is typed are a range of them. */
static void narrow(Editor *editor)
{
    Completion *completion = &editor->completion;
    const Slice typed = peek(current(editor), completion->blank.typed);
    completion->shown = (Span){0};
    completion->chosen = completion->top = 0;
    for (size_t i = 0; i < completion->names.count; i++) {
        if (!slice_has_at(slice_of(completion->names.items[i]), 0, typed.data))
            continue;
        completion->shown =
            (Span){span_size(completion->shown) ? completion->shown.start : i, i + 1};
    }
    if (span_size(completion->shown) == 1 && completion->blank.kind != PATTERN_ATTRIBUTE &&
        slice_is(typed, completion->names.items[completion->shown.start]))
        completion->shown = (Span){0};
}

static bool open_list(Editor *editor, Blank blank, Error *error)
{
    Completion *completion = &editor->completion;
    const bool is_same =
        blank.kind == completion->blank.kind && blank.typed.start == completion->blank.typed.start;
    if (!is_same) {
        close_list(completion);
        if (!load_grammar(editor, error) || !list_completions(current(editor), &completion->grammar,
                                                              blank, &completion->names, error))
            return false;
    }
    completion->blank = blank;
    narrow(editor);
    return true;
}

void follow_with_completions(Editor *editor, Key key)
{
    Completion *completion = &editor->completion;
    const bool goes_on = is_character_key(key) || (key == K_BACKSPACE && completion->blank.kind);
    const Blank blank = goes_on && editor->sheet ? blank_at_cursor(current(editor)) : (Blank){0};
    const bool is_wanted = !editor->session->preferences->never_suggests || completion->is_engaged;
    Error ignored;
    if (!blank.kind || !is_wanted || !open_list(editor, blank, &ignored))
        close_list(completion);
}

static bool accept(Editor *editor, Error *error)
{
    Completion *completion = &editor->completion;
    const Blank blank = completion->blank;
    const Slice name =
        slice_of(completion->names.items[completion->shown.start + completion->chosen]);
    const bool ok = edit_complete(current(editor), blank, name, error);
    close_list(completion);
    if (ok && blank.kind == PATTERN_ATTRIBUTE)
        follow_with_completions(editor, '=');
    return ok;
}

bool complete(Editor *editor, Error *error)
{
    Completion *completion = &editor->completion;
    Document *document = current(editor);
    const LexPlace place = (LexPlace)state_at(document, document->caret.cursor).place;
    if (!blank_at_cursor(document).kind && (place == LEX_TEXT || place == LEX_TAG) &&
        !span_size(document_selection(document)) &&
        !edit_type(document, place == LEX_TEXT ? '<' : ' ', error))
        return false;
    if (!enter_value(document, error))
        return false;
    const Blank blank = blank_at_cursor(document);
    if (!blank.kind)
        return REFUSE(
            error,
            "elements, attributes and values can be completed, and this is no place for one");
    if (!open_list(editor, blank, error))
        return false;
    completion->is_engaged = span_size(completion->shown) > 0;
    if (!completion->is_engaged && place == LEX_TEXT && !drop_empty_draft(document, error))
        return false;
    return completion->is_engaged ||
           REFUSE(error, "%s",
                  completion->grammar.start
                      ? "the schema has nothing more to offer here"
                      : "there is no schema, and the document has nothing to offer here");
}

bool completion_takes(Editor *editor, Key key)
{
    Completion *completion = &editor->completion;
    Error error;
    if (!span_size(completion->shown))
        return false;
    if (key == K_TAB || (completion->is_engaged && key == K_ENTER)) {
        if (!accept(editor, &error))
            say_error(editor, &error);
        return true;
    }
    if (completion->is_engaged && key == K_ESCAPE) {
        close_list(completion);
        return true;
    }
    return completion->is_engaged && key != K_HOME && key != K_END &&
           move_in_list(key, span_size(completion->shown), MOST_ROWS, &completion->chosen);
}

void paint_completions(Editor *editor, Area area)
{
    Completion *completion = &editor->completion;
    const size_t count = span_size(completion->shown);
    const int below = area.height - editor->cursor.row - 1, above = editor->cursor.row;
    if (!count || editor->cursor.row < 0)
        return;
    char *const *names = completion->names.items + completion->shown.start;
    const size_t wanted = min_size(count, MOST_ROWS);
    const bool hangs = below >= (int)wanted || below >= above;
    Area box = {.height = (int)min_size(wanted, (size_t)(hangs ? below : above))};
    for (size_t i = 0; i < count; i++)
        box.width = (int)max_size((size_t)box.width,
                                  min_size((size_t)text_width(slice_of(names[i])) + 3, WIDEST));
    box.top = hangs ? editor->cursor.row + 1 : editor->cursor.row - box.height;
    box.left =
        editor->cursor.column - text_width(peek(current(editor), completion->blank.typed)) - 1;
    const int right = area.left + area.width;
    box.left = box.left + box.width > right ? right - box.width : box.left;
    box.left = box.left > 0 ? box.left : 0;
    keep_in_view(completion->chosen, box.height, &completion->top);
    for (int row = 0; row < box.height && completion->top + (size_t)row < count; row++) {
        const size_t index = completion->top + (size_t)row;
        const Style style = index == completion->chosen ? STYLE_SELECTION : STYLE_POPUP;
        Pen pen = pen_in(box, row);
        pen.limit--;
        paint_format(&pen, style, " %s", names[index]);
        paint_fill(&pen, " ", style);
        pen.limit++;
        paint_fill(&pen, row == box.height - 1 && index + 1 < count ? glyph(GLYPH_OPEN) : " ",
                   style);
    }
}
