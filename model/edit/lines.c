#include "model/edit/lines.h"

#include "model/support/text.h"

/* In bytes: more than the longest grapheme, and how far one move by a word goes at most. */
enum { NEARBY = 160, LONGEST_WORD = 64 * NEARBY };

typedef enum { CLASS_SPACE, CLASS_WORD, CLASS_OTHER } CharacterClass;

size_t lines_first_position(Document *document)
{
    return document_has_text_at(document, 0, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0;
}

size_t lines_next_position(Document *document, size_t offset)
{
    const Slice text = document_peek(document, (Span){offset, offset + NEARBY});
    return text.size ? offset + utf8_grapheme_end(text, 0) : offset;
}

size_t lines_previous_position(Document *document, size_t offset)
{
    const size_t from = max_size(offset - min_size(offset, NEARBY),
                                 min_size(lines_first_position(document), offset));
    const Slice text = document_peek(document, (Span){from, offset});
    size_t start = 0;
    for (size_t at = 0; at < text.size; at = utf8_grapheme_end(text, at))
        start = at;
    return from + start;
}

static CharacterClass class_at(Document *document, size_t offset)
{
    const Slice text = document_peek(document, (Span){offset, offset + UTF8_LONGEST});
    if (!text.size || is_space(text.data[0]))
        return CLASS_SPACE;
    return unicode_is_word_character(utf8_read(text, 0).code) ? CLASS_WORD : CLASS_OTHER;
}

static size_t skip_class_forwards(Document *document, size_t offset, CharacterClass skipped)
{
    const size_t limit = min_size(offset + LONGEST_WORD, document_size(document));
    while (offset < limit && class_at(document, offset) == skipped && !document->failed)
        offset = lines_next_position(document, offset);
    return offset;
}

static size_t skip_class_backwards(Document *document, size_t offset, CharacterClass skipped)
{
    const size_t limit = offset - min_size(offset, LONGEST_WORD);
    for (size_t before; offset > limit &&
                        (before = lines_previous_position(document, offset)) < offset &&
                        class_at(document, before) == skipped;)
        offset = before;
    return offset;
}

size_t lines_next_word(Document *document, size_t offset)
{
    offset = lines_skip_space_forwards(document, offset);
    return skip_class_forwards(document, offset, class_at(document, offset));
}

size_t lines_previous_word(Document *document, size_t offset)
{
    offset = lines_skip_space_backwards(document, offset);
    return skip_class_backwards(document, offset,
                                class_at(document, lines_previous_position(document, offset)));
}

Span lines_word_at(Document *document, size_t offset)
{
    return (Span){skip_class_backwards(document, offset, CLASS_WORD),
                  skip_class_forwards(document, offset, CLASS_WORD)};
}

size_t lines_start_of(Document *document, size_t offset)
{
    const size_t line = rope_tally(&document->rope, offset).lines;
    return line ? rope_line_start(&document->rope, line) : lines_first_position(document);
}

size_t lines_end_of(Document *document, size_t offset)
{
    const size_t next =
        rope_line_start(&document->rope, rope_tally(&document->rope, offset).lines + 1);
    if (next == NO_OFFSET)
        return document_size(document);
    return next - 1 - (next > 1 && document_has_text_at(document, next - 2, "\r\n"));
}

size_t lines_offset_of_position(Document *document, Position position)
{
    size_t offset = rope_line_start(&document->rope, position.line - (position.line > 0));
    offset = lines_start_of(document, offset == NO_OFFSET ? document_size(document) : offset);
    if (position.column <= 1)
        return offset;
    const Slice line =
        document_peek(document, (Span){offset, min_size(lines_end_of(document, offset),
                                                        offset + UTF8_LONGEST * position.column)});
    size_t at = 0;
    for (size_t column = 1; column < position.column && at < line.size; column++)
        at += utf8_read(line, at).size;
    return offset + at;
}

Position lines_position_at(Document *document, size_t offset)
{
    const RopeTally here = rope_tally(&document->rope, offset);
    const RopeTally line =
        rope_tally(&document->rope, min_size(lines_start_of(document, offset), offset));
    return (Position){here.lines + 1, here.characters - line.characters + 1};
}

Span lines_indentation_at(Document *document, size_t offset)
{
    Span span = {lines_start_of(document, offset), 0};
    for (span.end = span.start; document_byte_at(document, span.end) == ' ' ||
                                document_byte_at(document, span.end) == '\t';)
        span.end++;
    return span;
}

size_t lines_skip_space_forwards(Document *document, size_t offset)
{
    while (is_space(document_byte_at(document, offset)))
        offset++;
    return offset;
}

size_t lines_skip_space_backwards(Document *document, size_t offset)
{
    while (offset && is_space(document_byte_at(document, offset - 1)))
        offset--;
    return offset;
}

bool lines_is_first_on_line(Document *document, size_t offset)
{
    return offset <= lines_indentation_at(document, offset).end;
}

bool lines_is_fenced(Document *document, size_t offset)
{
    enum { REACH = 256 << 10 };
    const Slice before = document_peek(document, (Span){offset - min_size(offset, REACH), offset});
    bool is_inside = false;
    for (size_t at = 0; (at = skip_space(before, at)) < before.size;
         at = text_next_line(before, at))
        is_inside ^= lines_starts_fence(slice_from(before, at));
    return is_inside;
}
