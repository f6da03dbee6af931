/* Characters in UTF-8 text: decoding, classes, graphemes, and lines and columns. */
#ifndef PLEACH_UNICODE_H
#define PLEACH_UNICODE_H

#include "model/support/array.h"
#include "model/support/buffer.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
enum { REPLACEMENT_CHARACTER = 0xFFFD };

typedef struct {
    uint32_t code;
    size_t size; /* at least 1 */
    bool valid;  /* a byte that is not UTF-8 reads as one U+FFFD */
} Character;

/* Both count from 1; a column is a character. */
typedef struct {
    size_t line, column;
} Position;

/* The character at `at`, which must be inside the text. */
Character utf8_read(Slice text, size_t at);
/* Writes `code` into `room` and returns the bytes used. */
Slice utf8_spell(uint32_t code, char room[static 4]);
void utf8_add(Buffer *buffer, uint32_t code);
/* The offset of the first byte that is not UTF-8, or text.size. */
size_t utf8_first_invalid(Slice text);
size_t utf8_count(Slice text);
bool is_ascii(Slice text);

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

Slice trim_space(Slice text);

bool is_xml_character(uint32_t code);
bool is_name_start(uint32_t code);
bool is_name_character(uint32_t code);
bool is_name(Slice text);
/* Letters, digits and the underscore. */
bool is_word_character(uint32_t code);
bool is_capital(uint32_t code);
uint32_t lower_case(uint32_t code);
/* Whether the character belongs to a script that is written without spaces. */
bool is_unspaced(uint32_t code);
/* The columns that it usually takes: 0, 1 or 2. */
size_t character_width(uint32_t code);
/* Whether a terminal would act on the character, or hide it, instead of showing it. */
bool is_unprintable(uint32_t code);

/* The end of the grapheme (what a reader takes for one character) that starts at `at`. */
size_t grapheme_end(Slice text, size_t at);

/* LF, CRLF and CR each end a line. */
Position position_of(Slice text, size_t offset);
/* The same for a place after `from`, whose position is known: cheap for many places in order. */
Position position_from(Slice text, size_t from, Position position, size_t offset);

/* What is known of one text's positions. All zeros at first; release with ARRAY_FREE. */
typedef ARRAY(Position) PositionIndex;

/* The same again, and cheap for many places in any order. */
Position position_index_find(PositionIndex *index, Slice text, size_t offset);

size_t line_start(Slice text, size_t offset);
/* The start of the line after the one that holds `offset`, or text.size. */
size_t next_line(Slice text, size_t offset);

/* Appends `text` with all that a terminal would act on, but tabs, spelled as \x1B or \u202E. */
void add_printable(Buffer *buffer, Slice text);

/* Appends `text` on one line, runs of white space as one space, cut to `limit` characters. */
void add_excerpt(Buffer *buffer, Slice text, size_t limit);

#endif
