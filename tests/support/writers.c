#include "tests/support/writers.h"

#include "tests/support/testing.h"

#include <stdio.h>

static void add_word(Writers *writers, Buffer *text)
{
    EXPECT(writers->words < MOST_WORDS, "too many words");
    buffer_printf(text, " w%zu ", writers->words++);
}

static void add_paragraph(Writers *writers, Buffer *text)
{
    buffer_add_string(text, "<p>");
    for (size_t words = 4 + below(&writers->chance, 5); words--;)
        add_word(writers, text);
    buffer_add_string(text, "</p>\n");
}

void writers_begin(Writers *writers, Buffer *text)
{
    buffer_clear(text);
    buffer_add_string(text, "<d>\n");
    for (size_t paragraphs = 6; paragraphs--;)
        add_paragraph(writers, text);
    buffer_add_string(text, "</d>\n");
}

/* The start of one of the places where `what` stands; the text's size if there is none. */
static size_t pick(Chance *chance, Slice text, const char *what)
{
    size_t picked = text.size, count = 0;
    for (size_t at = 0; (at = slice_find(text, at, slice_of(what))) < text.size; at++)
        picked = below(chance, ++count) ? picked : at;
    return picked;
}

void splice(Buffer *text, Span span, Slice with)
{
    Buffer edited = {0};
    buffer_add(&edited, slice_cut(buffer_slice(text), 0, span.start));
    buffer_add(&edited, with);
    buffer_add(&edited, slice_from(buffer_slice(text), span.end));
    buffer_move(text, &edited);
}

static void note_deleted(Writers *writers, size_t writer, Slice text)
{
    for (size_t at = 0; (at = slice_find(text, at, slice_of(" w"))) < text.size; at++) {
        const size_t word = strtoul(text.data + at + 2, NULL, 10);
        writers->is_deleted[word] = true;
        writers->deleter[word] = writer;
    }
}

void writers_edit(Writers *writers, size_t writer, Buffer *text)
{
    enum { TYPE = 3, ERASE = 5, ADD, SPLIT, JOIN, WRAP, MOVE, REMOVE };
    Chance *chance = &writers->chance;
    const Slice was = buffer_slice(text);
    const size_t word = pick(chance, was, " w"), start = pick(chance, was, "<p>"),
                 joint = pick(chance, was, "</p>\n<p>"), action = below(chance, REMOVE + 1);
    const Span paragraph = {start, slice_find(was, start, slice_of("</p>")) + 4};
    Buffer new = {0};
    writers->has_moved |= action == MOVE;
    if (action == ADD || word == was.size) {
        add_paragraph(writers, &new);
        splice(text, (Span){strlen("<d>\n"), strlen("<d>\n")}, buffer_slice(&new));
    } else if (action <= TYPE) {
        add_word(writers, &new);
        splice(text, (Span){word, word}, buffer_slice(&new));
    } else if (action <= ERASE) {
        const Span span = {word, word + 2 + strspn(was.data + word + 2, "0123456789")};
        note_deleted(writers, writer, slice_span(was, span));
        splice(text, span, slice_of(""));
    } else if (action == SPLIT) {
        splice(text, (Span){word, word}, slice_of(" </p>\n<p>"));
    } else if (action == JOIN && joint < was.size) {
        splice(text, (Span){joint, joint + strlen("</p>\n<p>")}, slice_of(" "));
    } else if (action == WRAP || action == MOVE) {
        buffer_printf(&new, action == WRAP ? "<n>%.*s</n>" : "%.*s\n",
                      WHOLE(slice_span(was, paragraph)));
        splice(text, paragraph, action == WRAP ? buffer_slice(&new) : slice_of(""));
        const size_t place = min_size(pick(chance, buffer_slice(text), "<p>"),
                                      slice_find(buffer_slice(text), 0, slice_of("</d>")));
        if (action == MOVE)
            splice(text, (Span){place, place}, buffer_slice(&new));
    } else if (action == REMOVE) {
        note_deleted(writers, writer, slice_span(was, paragraph));
        splice(text, paragraph, slice_of(""));
    }
    buffer_free(&new);
}

size_t count_word(Slice text, size_t word)
{
    char name[24];
    size_t count = 0;
    const size_t size = (size_t)snprintf(name, sizeof name, "w%zu", word);
    for (size_t at = 0; (at = slice_find(text, at, slice_of(name))) < text.size; at += size)
        count += at + size == text.size || !is_digit(text.data[at + size]);
    return count;
}
