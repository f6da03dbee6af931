#include "model/support/unicode.h"

#include <utf8proc.h>

typedef struct {
    uint32_t first, last;
} Range;

static bool in_ranges(uint32_t code, const Range *ranges, size_t count)
{
    for (size_t i = 0; i < count && code >= ranges[i].first; i++)
        if (code <= ranges[i].last)
            return true;
    return false;
}

Character utf8_read(Slice text, size_t at)
{
    const utf8proc_uint8_t *bytes = (const utf8proc_uint8_t *)text.data + at;
    if (bytes[0] < 0x80)
        return (Character){bytes[0], 1, true};
    utf8proc_int32_t code = 0;
    const utf8proc_ssize_t size =
        utf8proc_iterate(bytes, (utf8proc_ssize_t)min_size(text.size - at, 4), &code);
    if (size <= 0)
        return (Character){REPLACEMENT_CHARACTER, 1, false};
    return (Character){(uint32_t)code, (size_t)size, true};
}

Slice utf8_spell(uint32_t code, char room[static 4])
{
    return (Slice){room,
                   (size_t)utf8proc_encode_char((utf8proc_int32_t)code, (utf8proc_uint8_t *)room)};
}

void utf8_add(Buffer *buffer, uint32_t code)
{
    char room[4];
    buffer_add(buffer, utf8_spell(code, room));
}

size_t utf8_first_invalid(Slice text)
{
    size_t at = 0;
    while (at < text.size) {
        uint64_t eight = 0;
        if (text.size - at >= sizeof eight) {
            memcpy(&eight, text.data + at, sizeof eight);
            if (!(eight & 0x8080808080808080U)) {
                at += sizeof eight;
                continue;
            }
        }
        const Character character = utf8_read(text, at);
        if (!character.valid)
            break;
        at += character.size;
    }
    return at;
}

void utf8_common_ends(Slice a, Slice b, size_t *head, size_t *tail)
{
    const size_t shared = slice_common_prefix(a, b);
    *head = min_size(utf8_align(a, shared), utf8_align(b, shared));
    *tail = slice_common_suffix(slice_from(a, *head), slice_from(b, *head));
    while (*tail && utf8_is_tail(a.data[a.size - *tail]))
        --*tail;
}

bool is_ascii(Slice text)
{
    unsigned char bits = 0;
    for (size_t at = 0; at < text.size; at++)
        bits |= (unsigned char)text.data[at];
    return bits < 0x80;
}

size_t utf8_count(Slice text)
{
    size_t count = 0;
    for (size_t at = 0; at < text.size; at++)
        count += !utf8_is_tail(text.data[at]);
    return count;
}

size_t utf8_align(Slice text, size_t at)
{
    while (at > 0 && at < text.size && utf8_is_tail(text.data[at]))
        at--;
    return at;
}

Slice trim_space(Slice text)
{
    const size_t start = skip_space(text, 0);
    size_t end = text.size;
    while (end > start && is_space(text.data[end - 1]))
        end--;
    return slice_cut(text, start, end);
}

bool is_xml_character(uint32_t code)
{
    static const Range ranges[] = {
        {0x9, 0xA}, {0xD, 0xD}, {0x20, 0xD7FF}, {0xE000, 0xFFFD}, {0x10000, 0x10FFFF}};
    return in_ranges(code, ranges, COUNT_OF(ranges));
}

bool is_name_start(uint32_t code)
{
    static const Range ranges[] = {
        {':', ':'},       {'A', 'Z'},       {'_', '_'},       {'a', 'z'},
        {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},    {0x370, 0x37D},
        {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
        {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
    return in_ranges(code, ranges, COUNT_OF(ranges));
}

bool is_name_character(uint32_t code)
{
    static const Range ranges[] = {
        {'-', '.'}, {'0', '9'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}};
    return is_name_start(code) || in_ranges(code, ranges, COUNT_OF(ranges));
}

bool is_name(Slice text)
{
    for (size_t at = 0; at < text.size;) {
        const Character character = utf8_read(text, at);
        if (!character.valid || !(at ? is_name_character : is_name_start)(character.code))
            return false;
        at += character.size;
    }
    return text.size > 0;
}

bool is_word_character(uint32_t code)
{
    const utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code);
    return code == '_' || (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO);
}

bool is_capital(uint32_t code)
{
    return utf8proc_category((utf8proc_int32_t)code) == UTF8PROC_CATEGORY_LU;
}

bool is_unspaced(uint32_t code)
{
    /* Thai and Lao, Tibetan and Myanmar, Khmer, then the Chinese and Japanese blocks. */
    static const Range ranges[] = {{0xE00, 0x109F},  {0x1780, 0x17FF},  {0x2E80, 0x312F},
                                   {0x3190, 0xA4CF}, {0xF900, 0xFAFF},  {0xFE30, 0xFE4F},
                                   {0xFF00, 0xFF9F}, {0x20000, 0x3FFFF}};
    return in_ranges(code, ranges, COUNT_OF(ranges));
}

uint32_t lower_case(uint32_t code)
{
    return (uint32_t)utf8proc_tolower((utf8proc_int32_t)code);
}

size_t character_width(uint32_t code)
{
    return (size_t)utf8proc_charwidth((utf8proc_int32_t)code);
}

bool is_unprintable(uint32_t code)
{
    /* Controls, then the marks that reorder or hide text. */
    static const Range ranges[] = {{0x0, 0x1F},      {0x7F, 0x9F},     {0x61C, 0x61C},
                                   {0x200B, 0x200B}, {0x200E, 0x200F}, {0x2028, 0x202E},
                                   {0x2060, 0x206F}, {0xFEFF, 0xFEFF}, {0xFFF9, 0xFFFB}};
    return in_ranges(code, ranges, COUNT_OF(ranges));
}

size_t grapheme_end(Slice text, size_t at)
{
    enum { LONGEST_GRAPHEME = 128 };
    const size_t start = at;
    Character last = utf8_read(text, at);
    utf8proc_int32_t state = 0;
    for (at += last.size; at < text.size && at - start < LONGEST_GRAPHEME; at += last.size) {
        const Character next = utf8_read(text, at);
        /* Markup and a mark that happens to follow it are never one character. */
        const bool is_ascii_pair = last.code < 0x80 && next.code < 0x80 && last.code != '\r';
        const bool touches_markup = (last.code < 0x80 && strchr("<>&;\"'[", (int)last.code)) ||
                                    (next.code < 0x80 && next.code != '\n');
        if (is_ascii_pair || touches_markup ||
            utf8proc_grapheme_break_stateful((utf8proc_int32_t)last.code,
                                             (utf8proc_int32_t)next.code, &state))
            break;
        last = next;
    }
    return at;
}

static bool ends_line(Slice text, size_t at)
{
    return text.data[at] == '\n' || (text.data[at] == '\r' && !slice_has_at(text, at + 1, "\n"));
}

size_t line_start(Slice text, size_t offset)
{
    while (offset > 0 && !ends_line(text, offset - 1))
        offset--;
    return offset;
}

size_t next_line(Slice text, size_t offset)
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
    const size_t start = line_start(text, offset);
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

void add_printable(Buffer *buffer, Slice text)
{
    size_t done = 0;
    for (size_t at = 0; at < text.size;) {
        const Character character = text.data[at] >= ' ' && text.data[at] < 0x7F
                                        ? (Character){' ', 1, true}
                                        : utf8_read(text, at);
        if (!character.valid ||
            (character.code != ' ' && character.code != '\t' && is_unprintable(character.code))) {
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

void add_excerpt(Buffer *buffer, Slice text, size_t limit)
{
    text = trim_space(text);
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
