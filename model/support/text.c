#include "model/support/text.h"

Slice text_trim_space(Slice text)
{
    const size_t start = skip_space(text, 0);
    size_t end = text.size;
    while (end > start && is_space(text.data[end - 1]))
        end--;
    return slice_cut(text, start, end);
}

static bool ends_line(Slice text, size_t at)
{
    return text.data[at] == '\n' || (text.data[at] == '\r' && !slice_has_at(text, at + 1, "\n"));
}

size_t text_line_start(Slice text, size_t offset)
{
    while (offset > 0 && !ends_line(text, offset - 1))
        offset--;
    return offset;
}

size_t text_next_line(Slice text, size_t offset)
{
    /* In blocks, so that a file with only one kind of line end is not searched for the other. */
    enum { BLOCK = 256 };
    for (; offset < text.size; offset += BLOCK) {
        const Slice block = slice_cut(text, 0, min_size(offset + BLOCK, text.size));
        const size_t feed = slice_find_byte(block, offset, '\n');
        const size_t end = slice_find_byte(slice_cut(block, 0, feed), offset, '\r');
        if (end < block.size)
            return end + 1 + !ends_line(text, end);
    }
    return text.size;
}

/* As if the text began at `from`. */
static Position position_after(Slice text, size_t from, size_t offset)
{
    text = slice_from(text, from);
    offset = min_size(offset - from, text.size);
    const size_t start = text_line_start(text, offset);
    const Slice before = slice_cut(text, 0, start);
    size_t line = 1 + slice_count_byte(before, '\n');
    for (size_t at = slice_find_byte(before, 0, '\r'); at < before.size;
         at = slice_find_byte(before, at + 1, '\r'))
        line += ends_line(text, at);
    const size_t first = start || from ? start : min_size(bom_size(text), offset);
    return (Position){line, 1 + utf8_count(slice_cut(text, first, offset))};
}

Position position_of(Slice text, size_t offset)
{
    return position_after(text, 0, offset);
}

Position position_from(Slice text, size_t from, Position position, size_t offset)
{
    const Position inside = position_after(text, from, offset);
    return (Position){position.line + inside.line - 1,
                      inside.column + (inside.line == 1 ? position.column - 1 : 0)};
}

Position position_index_find(PositionIndex *index, Slice text, size_t offset)
{
    enum { SPACING = 2048 };
    offset = min_size(offset, text.size);
    while (index->count < offset / SPACING) {
        const size_t from = index->count * SPACING;
        const Position next =
            position_from(text, from, from ? ARRAY_LAST(index) : (Position){1, 1}, from + SPACING);
        if (!ARRAY_PUSH(index, next))
            break;
    }
    const size_t known = min_size(offset / SPACING, index->count);
    return known ? position_from(text, known * SPACING, index->items[known - 1], offset)
                 : position_of(text, offset);
}

void text_add_printable(Buffer *buffer, Slice text)
{
    size_t done = 0;
    for (size_t at = 0; at < text.size;) {
        if ((text.data[at] >= ' ' && text.data[at] <= '~') || text.data[at] == '\t') {
            at++;
            continue;
        }
        const Character character = utf8_read(text, at);
        if (!character.valid || unicode_is_unprintable(character.code)) {
            buffer_add(buffer, slice_cut(text, done, at));
            if (character.size == 1)
                buffer_printf(buffer, "\\x%02X", (unsigned char)text.data[at]);
            else
                buffer_printf(buffer, "\\u%04X", character.code);
            done = at + character.size;
        }
        at += character.size;
    }
    buffer_add(buffer, slice_from(text, done));
}

void text_add_excerpt(Buffer *buffer, Slice text, size_t limit)
{
    text = text_trim_space(text);
    size_t at = 0;
    for (size_t shown = 0; at < text.size && shown < limit; shown++) {
        const bool space = is_space(text.data[at]);
        const size_t end = space ? skip_space(text, at) : at + utf8_read(text, at).size;
        buffer_add(buffer, space ? slice_of(" ") : slice_cut(text, at, end));
        at = end;
    }
    if (at < text.size)
        buffer_add_string(buffer, "...");
}
