#include "ui/editor/complete.h"

#include "model/book/book.h"
#include "model/edit/context.h"
#include "model/edit/drafts.h"
#include "model/edit/typing.h"
#include "model/support/text.h"
#include "model/tree/scan.h"
#include "ui/editor/books.h"
#include "ui/editor/editor.h"
#include "ui/screen/scrolling.h"

#include <assert.h>

enum { MOST_ROWS = 8, WIDEST = 40 };

/* No more than this is read while a key waits. */
enum { LONGEST_HEAD = 1 << 20 };

void complete_free(Completion *completion)
{
    strings_free(&completion->list.names);
    ARRAY_FREE(&completion->shown);
}

/* Of the root's start tag, only what names a schema counts. */
static uint64_t schema_key(const Sheet *sheet, Slice head)
{
    const size_t root = scan_prolog(head);
    const Slice tag = slice_from(head, root);
    uint64_t key = hash_mix(slice_hash(text_trim_space(slice_cut(head, 0, root))),
                            slice_hash(slice_of(sheet->path)));
    key = hash_mix(key, sheet->schema.grammar ? 0 : slice_hash(scan_markup_name(tag)));
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);)
        /* schemaLocation or noNamespaceSchemaLocation, under any prefix. */
        if (slice_ends_with(slice_span(tag, attribute.name), "chemaLocation"))
            key = hash_mix(key, slice_hash(slice_span(tag, attribute.value)));
    return key | 1;
}

/* What keeps a schema from being read is reported by the validation. */
void complete_load_schema(Editor *editor)
{
    Sheet *sheet = editor->sheet;
    SheetSchema *schema = &sheet->schema;
    Document *document = editor_document(editor);
    const size_t root = context_root_start(document, NULL);
    const size_t end = root == NO_OFFSET ? document_size(document)
                                         : context_token_starting(document, root).span.end;
    const Slice head = document_peek(document, (Span){0, min_size(end, LONGEST_HEAD)});
    Error ignored;
    if (schema_key(sheet, head) == schema->key &&
        (!schema->grammar || grammar_is_usable(schema->grammar)))
        return;
    book_free(schema->book);
    schema->grammar = NULL;
    schema->book = books_new(editor, &ignored);
    (void)(schema->book && buffer_assign(&schema->head, head, &ignored) &&
           book_read(schema->book, buffer_slice(&schema->head), &ignored) &&
           book_grammar(schema->book, &schema->grammar, &ignored));
    schema->key = schema_key(sheet, head);
}

/* They come from the background, unless a key is quicker than the first look. */
static const LinkTargets *find_targets(Editor *editor, Blank blank)
{
    LinkTargets *targets = &editor->sheet->findings.targets;
    Buffer text = {0};
    Error ignored;
    if (blank.kind != BLANK_VALUE || targets->id_attributes.size ||
        document_size(editor_document(editor)) > LONGEST_HEAD)
        return targets;
    Book *book = books_open(editor, &text, &ignored);
    (void)(book && book_list_targets(book, targets, &ignored));
    book_free(book);
    buffer_free(&text);
    return targets;
}

static void close_list(Completion *completion)
{
    completion->blank = (Blank){0};
    completion->shown.count = 0;
    completion->has_focus = false;
}

static const char *shown_name(const Completion *completion, size_t index)
{
    assert(index < completion->shown.count);
    return completion->list.names.items[completion->shown.items[index]];
}

static bool narrow(Editor *editor, Error *error)
{
    Completion *completion = &editor->completion;
    const Slice typed = document_peek(editor_document(editor), completion->blank.typed);
    completion->shown.count = completion->chosen = completion->top = 0;
    for (size_t i = 0; i < completion->list.names.count; i++) {
        const Slice name = slice_of(completion->list.names.items[i]);
        /* Tab must not make another name of a whole one. */
        if (slice_equal(name, typed))
            completion->chosen = completion->shown.count;
        if (slice_has_at(name, 0, typed.data) && !ARRAY_PUSH(&completion->shown, i))
            return out_of_memory(error);
    }
    /* Accepting any other name adds something to it, such as its quotes or required content. */
    const bool adds_nothing =
        completion->blank.kind == BLANK_VALUE ||
        (completion->blank.kind == BLANK_ELEMENT && !editor->sheet->schema.grammar);
    if (adds_nothing && completion->shown.count == 1 && slice_is(typed, shown_name(completion, 0)))
        completion->shown.count = 0;
    return true;
}

static bool open_list(Editor *editor, Blank blank, Error *error)
{
    Completion *completion = &editor->completion;
    const bool is_same =
        blank.kind == completion->blank.kind && blank.typed.start == completion->blank.typed.start;
    if (!is_same)
        close_list(completion);
    if (!is_same || completion->list.is_of_link ||
        (blank.kind == BLANK_VALUE &&
         document_byte_at(editor_document(editor), blank.typed.end - 1) == '#')) {
        complete_load_schema(editor);
        if (!completion_list(editor_document(editor), editor->sheet->schema.grammar,
                             find_targets(editor, blank), blank, &completion->list, error))
            return false;
    }
    completion->blank = blank;
    return narrow(editor, error);
}

void complete_follow_key(Editor *editor, Key key)
{
    Completion *completion = &editor->completion;
    const bool goes_on = key_is_character(key) || (key == K_BACKSPACE && completion->blank.kind);
    const Blank blank =
        goes_on && editor->sheet ? completion_blank_at_cursor(editor_document(editor)) : (Blank){0};
    const bool is_wanted = !editor->session->preferences->never_suggests || completion->has_focus;
    Error ignored;
    if (!blank.kind || !is_wanted || !open_list(editor, blank, &ignored))
        close_list(completion);
}

static bool accept(Editor *editor, Error *error)
{
    Completion *completion = &editor->completion;
    const Blank blank = completion->blank;
    const Slice name = slice_of(shown_name(completion, completion->chosen));
    const bool ok =
        edit_complete(editor_document(editor), editor->sheet->schema.grammar, blank, name, error);
    close_list(completion);
    /* The cursor is in a value then, so its list opens as after any typed character. */
    if (ok && (blank.kind == BLANK_ATTRIBUTE ||
               (blank.kind == BLANK_ELEMENT &&
                completion_blank_at_cursor(editor_document(editor)).kind == BLANK_VALUE)))
        complete_follow_key(editor, '=');
    return ok;
}

bool complete_at_cursor(Editor *editor, Error *error)
{
    Completion *completion = &editor->completion;
    Document *document = editor_document(editor);
    document_drop_guard(document);
    const LexPlace place = (LexPlace)context_state_at(document, document->caret.cursor).place;
    if (!completion_blank_at_cursor(document).kind && (place == LEX_TEXT || place == LEX_TAG) &&
        !span_size(document_selection(document)) &&
        !edit_type(document, place == LEX_TEXT ? '<' : ' ', error))
        return false;
    if (!completion_enter_value(document, error))
        return false;
    const Blank blank = completion_blank_at_cursor(document);
    if (!blank.kind)
        return REFUSE(error, "elements, attributes, values and entities can be completed, and this "
                             "is no place for one");
    if (!open_list(editor, blank, error))
        return false;
    completion->has_focus = completion->shown.count > 0;
    if (!completion->has_focus && place == LEX_TEXT && !drafts_drop_empty(document, error))
        return false;
    return completion->has_focus ||
           REFUSE(error, "%s",
                  editor->sheet->schema.grammar
                      ? "the schema has nothing more to offer here"
                      : "there is no schema, and the document has nothing to offer here");
}

bool complete_takes_key(Editor *editor, Key key)
{
    Completion *completion = &editor->completion;
    Error error;
    if (!completion->shown.count)
        return false;
    if (key == K_TAB || (completion->has_focus && key == K_ENTER)) {
        if (!accept(editor, &error))
            editor_say_error(editor, &error);
        return true;
    }
    if (completion->has_focus && key == K_ESCAPE) {
        close_list(completion);
        return true;
    }
    completion->has_focus |= key == K_UP || key == K_DOWN;
    return completion->has_focus && key != K_HOME && key != K_END &&
           scrolling_move(key, completion->shown.count, MOST_ROWS, &completion->chosen);
}

void complete_paint(Editor *editor, Area area)
{
    Completion *completion = &editor->completion;
    const size_t count = completion->shown.count;
    const int below = area.height - editor->cursor.row - 1, above = editor->cursor.row;
    if (!count || editor->cursor.row < 0)
        return;
    const size_t wanted = min_size(count, MOST_ROWS);
    const bool is_below = below >= (int)wanted || below >= above;
    Area box = {.height = (int)min_size(wanted, (size_t)(is_below ? below : above))};
    for (size_t i = 0; i < count; i++)
        box.width = (int)max_size(
            (size_t)box.width,
            min_size((size_t)paint_text_width(slice_of(shown_name(completion, i))) + 3, WIDEST));
    box.top = is_below ? editor->cursor.row + 1 : editor->cursor.row - box.height;
    box.left = editor->cursor.column -
               paint_text_width(document_peek(editor_document(editor), completion->blank.typed)) -
               1;
    const int right = area.left + area.width;
    box.left = box.left + box.width > right ? right - box.width : box.left;
    box.left = box.left > 0 ? box.left : 0;
    scrolling_keep_in_view(completion->chosen, box.height, &completion->top);
    for (int row = 0; row < box.height && completion->top + (size_t)row < count; row++) {
        const size_t index = completion->top + (size_t)row;
        const Style style = index == completion->chosen ? STYLE_SELECTION : STYLE_POPUP;
        Pen pen = pen_in(box, row);
        pen.limit--;
        paint_format(&pen, style, " %s", shown_name(completion, index));
        paint_fill(&pen, " ", style);
        pen.limit++;
        paint_fill(&pen, row == box.height - 1 && index + 1 < count ? paint_glyph(GLYPH_OPEN) : " ",
                   style);
    }
}
