#include "model/edit/lines.h"

enum { NEARBY = 160 };

typedef enum { CLASS_SPACE, CLASS_WORD, CLASS_OTHER } CharacterClass;

size_t first_position(Document *document)
{
    return has_text_at(document, 0, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0;
}

size_t next_position(Document *document, size_t offset)
{
    const Slice text = peek(document, (Span){offset, offset + NEARBY});
    return text.size ? offset + grapheme_end(text, 0) : offset;
}

size_t previous_position(Document *document, size_t offset)
{
    const size_t from =
        max_size(offset - min_size(offset, NEARBY), min_size(first_position(document), offset));
    const Slice text = peek(document, (Span){from, offset});
    size_t start = 0;
    for (size_t at = 0; at < text.size; at = grapheme_end(text, at))
        start = at;
    return from + start;
}

static CharacterClass class_at(Document *document, size_t offset)
{
    const Slice text = peek(document, (Span){offset, offset + 4});
    if (!text.size || is_space(text.data[0]))
        return CLASS_SPACE;
    return is_word_character(utf8_read(text, 0).code) ? CLASS_WORD : CLASS_OTHER;
}

static size_t skip_class_forwards(Document *document, size_t offset, CharacterClass skipped)
{
    const size_t limit = min_size(offset + (size_t)64 * NEARBY, document_size(document));
    while (offset < limit && class_at(document, offset) == skipped && !document->failed)
        offset = next_position(document, offset);
    return offset;
}

static size_t skip_class_backwards(Document *document, size_t offset, CharacterClass skipped)
{
    const size_t limit = offset - min_size(offset, (size_t)64 * NEARBY);
    for (size_t before; offset > limit && (before = previous_position(document, offset)) < offset &&
                        class_at(document, before) == skipped;)
        offset = before;
    return offset;
}

size_t next_word_position(Document *document, size_t offset)
{
    offset = skip_space_forwards(document, offset);
    return skip_class_forwards(document, offset, class_at(document, offset));
}

size_t previous_word_position(Document *document, size_t offset)
{
    offset = skip_space_backwards(document, offset);
    return skip_class_backwards(document, offset,
                                class_at(document, previous_position(document, offset)));
}

Span word_at(Document *document, size_t offset)
{
    return (Span){skip_class_backwards(document, offset, CLASS_WORD),
                  skip_class_forwards(document, offset, CLASS_WORD)};
}

size_t start_of_line(Document *document, size_t offset)
{
    const size_t line = rope_tally(&document->rope, offset).lines;
    return line ? rope_line_start(&document->rope, line) : first_position(document);
}

size_t end_of_line(Document *document, size_t offset)
{
    const size_t next =
        rope_line_start(&document->rope, rope_tally(&document->rope, offset).lines + 1);
    if (next == NO_OFFSET)
        return document_size(document);
    return next - 1 - (next > 1 && has_text_at(document, next - 2, "\r\n"));
}

size_t offset_of_position(Document *document, Position position)
{
    size_t offset = rope_line_start(&document->rope, position.line - (position.line > 0));
    offset = start_of_line(document, offset == NO_OFFSET ? document_size(document) : offset);
    if (position.column <= 1)
        return offset;
    const Slice line =
        peek(document,
             (Span){offset, min_size(end_of_line(document, offset), offset + 4 * position.column)});
    size_t at = 0;
    for (size_t column = 1; column < position.column && at < line.size; column++)
        at += utf8_read(line, at).size;
    return offset + at;
}

Position position_at(Document *document, size_t offset)
{
    const Tallied here = rope_tally(&document->rope, offset);
    return (Position){
        here.lines + 1,
        here.characters -
            rope_tally(&document->rope, min_size(start_of_line(document, offset), offset))
                .characters +
            1};
}

Span indentation_at(Document *document, size_t offset)
{
    Span span = {start_of_line(document, offset), 0};
    for (span.end = span.start;
         byte_at(document, span.end) == ' ' || byte_at(document, span.end) == '\t';)
        span.end++;
    return span;
}

size_t skip_space_forwards(Document *document, size_t offset)
{
    while (is_space(byte_at(document, offset)))
        offset++;
    return offset;
}

size_t skip_space_backwards(Document *document, size_t offset)
{
    while (offset && is_space(byte_at(document, offset - 1)))
        offset--;
    return offset;
}

bool starts_its_line(Document *document, size_t offset)
{
    return offset <= indentation_at(document, offset).end;
}

bool is_fenced(Document *document, size_t offset)
{
    enum { REACH = 256 << 10 };
    const Slice before = peek(document, (Span){offset - min_size(offset, REACH), offset});
    bool is_inside = false;
    for (size_t at = 0; (at = skip_space(before, at)) < before.size; at = next_line(before, at))
        is_inside ^= starts_fence(slice_from(before, at));
    return is_inside;
}
