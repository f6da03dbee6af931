#include "ui/editor/books.h"

#include "model/book/files.h"
#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/encoding/names.h"
#include "model/support/bytes.h"
#include "model/support/text.h"
#include "model/xml/locator.h"
#include "ui/editor/bindings.h"
#include "ui/editor/files.h"
#include "ui/editor/journal.h"
#include "ui/editor/screen.h"

static bool find_unsaved(void *context, const char *path, FileVersion *version, Buffer *content,
                         Error *error)
{
    Editor *editor = context;
    Buffer absolute = {0};
    bool ok = true;
    EACH (sheet, &editor->sheets) {
        Snapshot snapshot;
        if (!document_is_modified(&(*sheet)->document))
            continue;
        locator_path_from_top((*sheet)->path, &absolute);
        if (!slice_is(buffer_slice(&absolute), path))
            continue;
        *version = AS_GIVEN;
        ok = sheet_snapshot(*sheet, AS_IT_IS, &snapshot, error) &&
             buffer_assign(content, snapshot.file.edited, error);
        snapshot_free(&snapshot);
    }
    buffer_free(&absolute);
    return ok;
}

Book *books_new(Editor *editor, Error *error)
{
    Project project = editor->host->project;
    project.find_version = find_unsaved;
    project.versions = editor;
    return book_new(&project, editor->sheet->path, error);
}

Book *books_read(Editor *editor, Slice text, Error *error)
{
    Book *book = books_new(editor, error);
    if (book && book_read(book, text, error))
        return book;
    book_free(book);
    return NULL;
}

Book *books_open(Editor *editor, Buffer *text, Error *error)
{
    return document_text(current(editor), text, error)
               ? books_read(editor, buffer_slice(text), error)
               : NULL;
}

static bool show_place(Editor *editor, const char *path, size_t offset, Error *error)
{
    journal_write(editor, editor->sheet);
    if (!files_open(editor, &(FileToEdit){.path = path}, error))
        return false;
    Document *document = current(editor);
    offset = max_size(min_size(offset, document_size(document)), lines_first_position(document));
    while (offset && utf8_is_tail(byte_at(document, offset)))
        offset--;
    return drafts_move_caret(document, (Caret){offset, NO_OFFSET}, error);
}

bool books_visit(Editor *editor, const char *path, size_t offset, Error *error)
{
    const Sheet *from = editor->sheet;
    const size_t cursor = from->document.caret.cursor;
    return show_place(editor, path, offset, error) &&
           allocated(ARRAY_RESERVE(&editor->trail_offsets, editor->trail_offsets.count + 1) &&
                         strings_add(&editor->trail_paths, slice_of(from->path)) &&
                         ARRAY_PUSH(&editor->trail_offsets, cursor),
                     error);
}

bool books_follow_link(Editor *editor, Error *error)
{
    Buffer text = {0};
    BookPlace place;
    Book *book =
        drafts_drop_empty(current(editor), error) ? books_open(editor, &text, error) : NULL;
    const bool ok = book && book_follow(book, current(editor)->caret.cursor, &place, error) &&
                    books_visit(editor, book_file_path(place.file), place.span.start, error);
    book_free(book);
    buffer_free(&text);
    return ok;
}

bool books_go_back(Editor *editor, Error *error)
{
    if (!editor->trail_paths.count)
        return REFUSE(error, "no link has been followed");
    char *path = editor->trail_paths.items[--editor->trail_paths.count];
    const size_t offset = editor->trail_offsets.items[--editor->trail_offsets.count];
    const bool ok =
        drafts_drop_empty(current(editor), error) && show_place(editor, path, offset, error);
    free(path);
    return ok;
}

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
    Document *document = current(editor);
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
    job_stop(&editor->job);
    shown->examined = NO_OFFSET;
    if (ok && files)
        editor_say(editor, STYLE_NOTICE,
                   "Renamed, changing %zu other file%s; %s saves all, and each has its own undo",
                   files, files == 1 ? "" : "s",
                   bindings_add_key_of(editor, "save-all", NAME_LONG, &key) ? key.data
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

static bool ask_about_links(Editor *editor, BookPlaces *places, Error *error)
{
    Error question;
    Buffer names = {0};
    const size_t links = places->count - 1;
    list_attributes(places, &names);
    error_set(&question, ERROR_REFUSED, "Rename the %zu link%s to it in the book too, in%s?", links,
              links == 1 ? "" : "s", buffer_string(&names));
    buffer_free(&names);
    const char answer = links ? widget_ask(screen_backdrop(editor), question.message,
                                           "y Yes  n No  Esc Cancel", "yn")
                              : 'n';
    if (answer == 'n')
        places->count = 1;
    return answer || cancelled(error);
}

bool books_rename_id(Editor *editor, bool *is_id, Error *error)
{
    Buffer text = {0};
    BookPlaces places = {0};
    Prompt prompt = {.label = "Rename the id to:", .backdrop = screen_backdrop(editor)};
    Book *book =
        drafts_drop_empty(current(editor), error) ? books_open(editor, &text, error) : NULL;
    bool ok = book && book_find_uses(book, current(editor)->caret.cursor, &places, error);
    if ((*is_id = ok && places.count))
        ok = buffer_assign(&prompt.text,
                           slice_span(book_file_text(places.items->file), places.items->span),
                           error) &&
             (prompt_run(&prompt) || cancelled(error)) &&
             check_new_id(book, buffer_slice(&prompt.text), error) &&
             ask_about_links(editor, &places, error) &&
             rewrite_all(editor, &places, buffer_slice(&prompt.text), error);
    ARRAY_FREE(&places);
    buffer_free(&prompt.text);
    book_free(book);
    buffer_free(&text);
    return ok;
}

typedef struct {
    BookPlaces places;
    Strings entries;
} Matches;

enum { MOST_MATCHES = 2000, BEFORE_A_MATCH = 20, LONGEST_EXCERPT = 70 };

static bool add_match(Matches *matches, BookPlace place, Position position)
{
    const Slice text = book_file_text(place.file);
    const size_t start =
        utf8_align(text, max_size(place.span.start - min_size(place.span.start, BEFORE_A_MATCH),
                                  text_line_start(text, place.span.start)));
    Buffer entry = {0};
    buffer_printf(&entry, "%s:%zu  ", book_file_path(place.file), position.line);
    text_add_excerpt(&entry, text_trim_space(slice_cut(text, start, text_next_line(text, start))),
                     LONGEST_EXCERPT);
    const bool ok = !entry.failed && strings_add(&matches->entries, buffer_slice(&entry)) &&
                    ARRAY_PUSH(&matches->places, place);
    buffer_free(&entry);
    return ok;
}

static bool find_matches(Editor *editor, const BookFile *file, Matches *matches, Error *error)
{
    const Slice text = book_file_text(file);
    const Source source = {.raw = text,
                           .text = text,
                           .encoding = encoding_named(slice_of("UTF-8")),
                           .format = FORMAT_TEXT};
    Document document;
    Search *search = document_init(&document, &source, error)
                         ? search_new(&document, editor->pattern.data,
                                      (SearchMode){editor->search_mode.syntax,
                                                   editor->search_mode.letter_case, SCOPE_ALL},
                                      error)
                         : NULL;
    Position position = {1, 1};
    bool ok = search != NULL;
    for (Span last = {0}, match; ok && matches->places.count < MOST_MATCHES; last = match) {
        if (!search_find(search, (Span){last.end, SIZE_MAX}, FORWARDS, &match, error)) {
            ok = error->kind == ERROR_REFUSED;
            break;
        }
        position = position_from(text, last.start, position, match.start);
        ok = allocated(add_match(matches, (BookPlace){file, match}, position), error);
    }
    search_free(search);
    document_free(&document);
    return ok;
}

bool books_pick_match(Editor *editor, Error *error)
{
    Buffer text = {0};
    BookFiles files = {0};
    Matches matches = {0};
    Error label;
    Book *book = books_open(editor, &text, error);
    bool ok = book && book_list(book, &files, error);
    EACH (file, &files)
        ok = ok && find_matches(editor, *file, &matches, error);
    ok = ok && (matches.places.count ||
                REFUSE(error, "\"%s\" was not found in the book's %zu file%s", editor->pattern.data,
                       files.count, files.count == 1 ? "" : "s"));
    error_set(&label, ERROR_REFUSED,
              "%s%zu found:", matches.places.count == MOST_MATCHES ? "The first " : "",
              matches.places.count);
    const size_t chosen =
        ok ? widget_pick(screen_backdrop(editor), label.message, &matches.entries, NULL)
           : NO_OFFSET;
    if (chosen < matches.places.count)
        ok = books_visit(editor, book_file_path(matches.places.items[chosen].file),
                         matches.places.items[chosen].span.start, error);
    ARRAY_FREE(&matches.places);
    strings_free(&matches.entries);
    book_free(book);
    buffer_free(&text);
    return ok;
}
