#include "model/support/unicode.h"

#include <utf8proc.h>

typedef struct {
    uint32_t first, last;
} Range;

/* The ranges are in ascending order. */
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
        utf8proc_iterate(bytes, (utf8proc_ssize_t)min_size(text.size - at, UTF8_LONGEST), &code);
    if (size <= 0)
        return (Character){REPLACEMENT_CHARACTER, 1, false};
    return (Character){(uint32_t)code, (size_t)size, true};
}

Slice utf8_encode(uint32_t code, char room[static UTF8_LONGEST])
{
    return (Slice){room,
                   (size_t)utf8proc_encode_char((utf8proc_int32_t)code, (utf8proc_uint8_t *)room)};
}

void utf8_add(Buffer *buffer, uint32_t code)
{
    char room[UTF8_LONGEST];
    buffer_add(buffer, utf8_encode(code, room));
}

size_t utf8_first_invalid(Slice text)
{
    size_t at = 0;
    while (at < text.size) {
        /* ASCII is passed eight bytes at a time. */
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

bool utf8_is_ascii(Slice text)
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

bool unicode_is_xml_character(uint32_t code)
{
    static const Range ranges[] = {
        {0x9, 0xA}, {0xD, 0xD}, {0x20, 0xD7FF}, {0xE000, 0xFFFD}, {0x10000, 0x10FFFF}};
    return in_ranges(code, ranges, COUNT_OF(ranges));
}

bool unicode_is_name_start(uint32_t code)
{
    static const Range ranges[] = {
        {':', ':'},       {'A', 'Z'},       {'_', '_'},       {'a', 'z'},
        {0xC0, 0xD6},     {0xD8, 0xF6},     {0xF8, 0x2FF},    {0x370, 0x37D},
        {0x37F, 0x1FFF},  {0x200C, 0x200D}, {0x2070, 0x218F}, {0x2C00, 0x2FEF},
        {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF}};
    return in_ranges(code, ranges, COUNT_OF(ranges));
}

bool unicode_is_name_character(uint32_t code)
{
    static const Range ranges[] = {
        {'-', '.'}, {'0', '9'}, {0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}};
    return unicode_is_name_start(code) || in_ranges(code, ranges, COUNT_OF(ranges));
}

bool utf8_is_name(Slice text)
{
    for (size_t at = 0; at < text.size;) {
        const Character character = utf8_read(text, at);
        if (!character.valid ||
            !(at ? unicode_is_name_character : unicode_is_name_start)(character.code))
            return false;
        at += character.size;
    }
    return text.size > 0;
}

bool unicode_is_word_character(uint32_t code)
{
    const utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code);
    return code == '_' || (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_NO);
}

bool unicode_is_capital(uint32_t code)
{
    return utf8proc_category((utf8proc_int32_t)code) == UTF8PROC_CATEGORY_LU;
}

bool unicode_is_unspaced(uint32_t code)
{
    /* Thai and Lao, Tibetan and Myanmar, Khmer, then the Chinese and Japanese blocks. */
    static const Range ranges[] = {{0xE00, 0x109F},  {0x1780, 0x17FF},  {0x2E80, 0x312F},
                                   {0x3190, 0xA4CF}, {0xF900, 0xFAFF},  {0xFE30, 0xFE4F},
                                   {0xFF00, 0xFF9F}, {0x20000, 0x3FFFF}};
    return in_ranges(code, ranges, COUNT_OF(ranges));
}

uint32_t unicode_lower_case(uint32_t code)
{
    return (uint32_t)utf8proc_tolower((utf8proc_int32_t)code);
}

size_t unicode_width(uint32_t code)
{
    return (size_t)utf8proc_charwidth((utf8proc_int32_t)code);
}

bool unicode_is_unprintable(uint32_t code)
{
    /* Controls, then the marks that reorder or hide text. */
    static const Range ranges[] = {{0x0, 0x1F},      {0x7F, 0x9F},     {0x61C, 0x61C},
                                   {0x200B, 0x200B}, {0x200E, 0x200F}, {0x2028, 0x202E},
                                   {0x2060, 0x206F}, {0xFEFF, 0xFEFF}, {0xFFF9, 0xFFFB}};
    return in_ranges(code, ranges, COUNT_OF(ranges));
}

size_t utf8_grapheme_end(Slice text, size_t at)
{
    /* In bytes. It bounds the work on an endless run of marks. */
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

bool utf8_has_letter_at(Slice text, size_t at)
{
    const uint32_t code = at < text.size ? utf8_read(text, at).code : 0;
    return unicode_is_word_character(code) && !unicode_is_unspaced(code);
}
