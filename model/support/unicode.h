/* Characters in UTF-8 text: decoding, classes and graphemes. */
#ifndef PLEACH_SUPPORT_UNICODE_H
#define PLEACH_SUPPORT_UNICODE_H

#include "model/support/array.h"
#include "model/support/buffer.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
enum { REPLACEMENT_CHARACTER = 0xFFFD, LAST_CODE_POINT = 0x10FFFF };
/* The most bytes that one character takes. */
enum { UTF8_LONGEST = 4 };

typedef struct {
    uint32_t code;
    size_t size; /* at least 1 */
    bool valid;  /* a byte that is not UTF-8 reads as one U+FFFD */
} Character;

/* The character at `at`, which must be inside the text. */
Character utf8_read(Slice text, size_t at);
/* Writes `code` into `room` and returns the bytes used. */
Slice utf8_encode(uint32_t code, char room[static UTF8_LONGEST]);
void utf8_add(Buffer *buffer, uint32_t code);
/* The offset of the first byte that is not UTF-8, or text.size. */
size_t utf8_first_invalid(Slice text);
/* In characters. */
size_t utf8_count(Slice text);
bool utf8_is_ascii(Slice text);

/* Whether it is a continuation byte, which starts no character. */
static inline bool utf8_is_tail(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/* The start of the character that holds offset `at`. */
size_t utf8_align(Slice text, size_t at);

/* How many bytes of whole characters two texts start with, and of the rest end with. */
void utf8_common_ends(Slice a, Slice b, size_t *head, size_t *tail);

/* The size of a leading byte order mark: 3 or 0. */
static inline size_t bom_size(Slice text)
{
    return slice_has_at(text, 0, BYTE_ORDER_MARK) ? 3 : 0;
}

/* White space as XML defines it. */
static inline bool is_space(char byte)
{
    return byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r';
}

static inline bool is_digit(char byte)
{
    return byte >= '0' && byte <= '9';
}

static inline size_t skip_space(Slice text, size_t at)
{
    while (at < text.size && is_space(text.data[at]))
        at++;
    return at;
}

static inline bool is_blank(Slice text)
{
    return skip_space(text, 0) == text.size;
}

static inline bool has_line_end(Slice text)
{
    return slice_has_byte(text, '\n') || slice_has_byte(text, '\r');
}

/* The productions Char, NameStartChar, NameChar and Name of XML 1.0, fifth edition. */
bool unicode_is_xml_character(uint32_t code);
bool unicode_is_name_start(uint32_t code);
bool unicode_is_name_character(uint32_t code);
bool utf8_is_name(Slice text);

/* Letters, marks, digits and the underscore. */
bool unicode_is_word_character(uint32_t code);
bool unicode_is_capital(uint32_t code);
uint32_t unicode_lower_case(uint32_t code);
/* Whether the character belongs to a script that is written without spaces. */
bool unicode_is_unspaced(uint32_t code);
/* The columns that it usually takes: 0, 1 or 2. */
size_t unicode_width(uint32_t code);
/* Whether a terminal would act on the character, or hide it, instead of showing it. */
bool unicode_is_unprintable(uint32_t code);

/* The end of the grapheme (what a reader takes for one character) that starts at `at`. */
size_t utf8_grapheme_end(Slice text, size_t at);

/* Whether a word character of a script with spaces between its words starts there; false at the
 * end. */
bool utf8_has_letter_at(Slice text, size_t at);

#endif
