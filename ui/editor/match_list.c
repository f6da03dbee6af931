#include "ui/editor/match_list.h"

#include "model/book/book.h"
#include "model/encoding/names.h"
#include "model/support/text.h"
#include "model/support/unicode.h"
#include "ui/editor/books.h"
#include "ui/editor/editor.h"
#include "ui/editor/jumps.h"
#include "ui/editor/screen.h"
#include "ui/screen/picker.h"

#include <stdio.h>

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

/* The file is searched as plain text, so that it need not be well-formed by itself. */
static bool find_matches(Editor *editor, const BookFile *file, Matches *matches, Error *error)
{
    const Slice text = book_file_text(file);
    const Source source = {.raw = text,
                           .text = text,
                           .encoding = encoding_named(slice_of("UTF-8")),
                           .format = FORMAT_TEXT};
    Document document;
    Search *search = document_init(&document, &source, error)
                         ? search_new(&document, editor->finder.pattern.data,
                                      (SearchMode){editor->finder.mode.syntax,
                                                   editor->finder.mode.letter_case, SCOPE_ALL},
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

bool match_list_pick(Editor *editor, Error *error)
{
    Buffer text = {0};
    BookFiles files = {0};
    Matches matches = {0};
    char label[64];
    Book *book = books_open(editor, &text, error);
    bool ok = book && book_list(book, &files, error);
    EACH (file, &files)
        ok = ok && find_matches(editor, *file, &matches, error);
    ok = ok && (matches.places.count ||
                REFUSE(error, "\"%s\" was not found in the book's %zu file%s",
                       editor->finder.pattern.data, files.count, files.count == 1 ? "" : "s"));
    (void)snprintf(label, sizeof label,
                   "%s%zu found:", matches.places.count == MOST_MATCHES ? "The first " : "",
                   matches.places.count);
    const size_t chosen =
        ok ? picker_run(screen_backdrop(editor), label, &matches.entries, NULL) : NO_OFFSET;
    if (chosen < matches.places.count)
        ok = jumps_visit(editor, book_file_path(matches.places.items[chosen].file),
                         matches.places.items[chosen].span.start, error);
    ARRAY_FREE(&matches.places);
    strings_free(&matches.entries);
    book_free(book);
    buffer_free(&text);
    return ok;
}
