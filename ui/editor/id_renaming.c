#include "ui/editor/id_renaming.h"

#include "model/book/book.h"
#include "model/edit/drafts.h"
#include "model/support/bytes.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"
#include "ui/editor/background.h"
#include "ui/editor/bindings.h"
#include "ui/editor/books.h"
#include "ui/editor/editor.h"
#include "ui/editor/files.h"
#include "ui/editor/journal.h"
#include "ui/editor/screen.h"
#include "ui/screen/prompt.h"

static int by_file_and_backwards(const void *a, const void *b)
{
    const BookPlace *left = a, *right = b;
    const int order = strcmp(book_file_path(left->file), book_file_path(right->file));
    return order ? order : compare_sizes(right->span.start, left->span.start);
}

/* The places of one file are one step to undo there. */
static bool rewrite_places(Editor *editor, const BookPlace *places, size_t count, Slice name,
                           Error *error)
{
    if (!files_open(editor, &(FileToEdit){.path = book_file_path(places->file)}, error))
        return false;
    Document *document = editor_document(editor);
    bool ok = true;
    document_begin(document);
    for (const BookPlace *place = places; ok && place < places + count; place++) {
        const Slice old = document_peek(document, place->span);
        ok = slice_equal(old, slice_span(book_file_text(place->file), place->span)) ||
             REFUSE(error, "%s has changed meanwhile, so its links were not renamed",
                    editor->sheet->path);
        if (ok)
            document_apply(document, (Operation){.kind = NODE_CHARACTERS,
                                                 .at = place->span.start,
                                                 .removed = old,
                                                 .inserted = name});
    }
    ok = document_end(document, STEP_ALONE, ok, error);
    journal_write(editor, editor->sheet);
    return ok;
}

static bool rewrite_all(Editor *editor, BookPlaces *places, Slice name, Error *error)
{
    Sheet *shown = editor->sheet;
    Buffer key = {0};
    size_t files = 0;
    bool ok = true;
    ARRAY_SORT(places, by_file_and_backwards);
    for (size_t start = 0, end = 0; ok && start < places->count; start = end) {
        while (end < places->count && places->items[end].file == places->items[start].file)
            end++;
        ok = rewrite_places(editor, places->items + start, end - start, name, error);
        files += editor->sheet != shown;
    }
    editor->sheet = shown;
    background_stop(editor);
    shown->examined = NO_OFFSET;
    if (ok && files)
        editor_say(editor, STYLE_NOTICE,
                   "Renamed, changing %zu other file%s; %s saves all, and each has its own undo",
                   files, files == 1 ? "" : "s",
                   bindings_add_key_of(&editor->bindings, "save-all", NAME_LONG, &key)
                       ? key.data
                       : "save-all");
    buffer_free(&key);
    return ok;
}

static bool check_new_id(Book *book, Slice name, Error *error)
{
    LinkTargets targets = {0};
    bool ok = (utf8_is_name(name) && !slice_has_byte(name, ':')) ||
              REFUSE(error, "an id starts with a letter or _, and has no blank or colon");
    ok = ok && book_list_targets(book, &targets, error);
    EACH (id, &targets.ids)
        ok = ok && (!slice_is(name, *id) || REFUSE(error, "the book has the id %s already", *id));
    link_targets_free(&targets);
    return ok;
}

/* Appends the attributes that the links stand in, each once. */
static void list_attributes(const BookPlaces *places, Buffer *names)
{
    for (size_t i = 1; i < places->count; i++) {
        const Slice text = book_file_text(places->items[i].file);
        const size_t offset = places->items[i].span.start;
        const char *start = bytes_find_last(text.data, '<', offset);
        const Slice tag = slice_from(text, start ? (size_t)(start - text.data) : offset);
        for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);)
            if (span_holds(attribute.value, offset - (size_t)(tag.data - text.data)) &&
                !slice_among(slice_span(tag, attribute.name), buffer_string(names)))
                buffer_printf(names, " %.*s", SLICE_ARGS(slice_span(tag, attribute.name)));
    }
}

/* The first place is the one to rename in any case; on a no, the others are dropped. */
static bool ask_about_links(Editor *editor, BookPlaces *places, Error *error)
{
    Buffer names = {0};
    const size_t links = places->count - 1;
    list_attributes(places, &names);
    const char answer = links ? prompt_ask(screen_backdrop(editor), "yn", "y Yes  n No  Esc Cancel",
                                           "Rename the %zu link%s to it in the book too, in%s?",
                                           links, links == 1 ? "" : "s", buffer_string(&names))
                              : 'n';
    buffer_free(&names);
    if (answer == 'n')
        places->count = 1;
    return answer || action_cancelled(error);
}

bool id_renaming_run(Editor *editor, bool *is_id, Error *error)
{
    Buffer text = {0};
    BookPlaces places = {0};
    Prompt prompt = {.label = "Rename the id to:", .backdrop = screen_backdrop(editor)};
    Book *book =
        drafts_drop_empty(editor_document(editor), error) ? books_open(editor, &text, error) : NULL;
    bool ok = book && book_find_uses(book, editor_document(editor)->caret.cursor, &places, error);
    if ((*is_id = ok && places.count))
        ok = buffer_assign(&prompt.text,
                           slice_span(book_file_text(places.items->file), places.items->span),
                           error) &&
             (prompt_run(&prompt) || action_cancelled(error)) &&
             check_new_id(book, buffer_slice(&prompt.text), error) &&
             ask_about_links(editor, &places, error) &&
             rewrite_all(editor, &places, buffer_slice(&prompt.text), error);
    ARRAY_FREE(&places);
    buffer_free(&prompt.text);
    book_free(book);
    buffer_free(&text);
    return ok;
}
