/* Sequences are read by their grammar and not from terminfo, which lists few of them and is
 * often that of another terminal. So one that is unknown is still taken whole, and nothing of it
 * is typed.
 *
 * After an ESC may come: [ with parameters and a final byte, a control sequence (CSI); O and a
 * final byte (SS3); a string that runs to a terminator, which answers a query; or any other
 * character, which is then that key with Alt. The price of reading all terminals at once is that
 * Alt-[ and Alt-Shift-O cannot be typed. */
#include "ui/screen/decoder.h"

#include "model/support/unicode.h"

#include <assert.h>
#include <ctype.h>

enum {
    ESCAPE = 0x1B,
    DELETE = 0x7F,
    INTRODUCER_SIZE = 2,          /* ESC [ or ESC O */
    MOST_PARAMETERS = 3,          /* as many as a key or the mouse has; more are skipped */
    LARGEST_PARAMETER = 0x10FFFF, /* the last code point */
};

static Key key_of_character(uint32_t code, Key held)
{
    if (code == '\r' || code == '\n')
        return K_ENTER | (held & K_ALT);
    if (code == DELETE || code == '\b')
        return K_BACKSPACE | (held & ~(Key)K_SHIFT ? K_ALT : 0);
    /* The Linux console sends Shift-Tab as Alt-Tab. */
    if (code == '\t')
        return K_TAB | (held == K_ALT ? K_SHIFT : held);
    if (code == ESCAPE)
        return K_ESCAPE;
    /* Ctrl-Space and Ctrl-/ arrive as the first and the last control character. */
    if (code < ' ')
        return held | K_CTRL | (code == 0 ? ' ' : (code == 0x1F ? '/' : code + '@'));
    const Key character = held && code < 0x80 ? (Key)toupper((int)code) : code;
    return character | (held & ~(Key)K_SHIFT);
}

/* The parameter is one more than a set of bits. Meta counts as Alt, and the locks not at all. */
static Key held_keys(uint32_t parameter)
{
    enum { SHIFT_ALT_CTRL = 7, META = 8 | 32 };
    const uint32_t bits = parameter - (parameter > 0);
    return (bits & SHIFT_ALT_CTRL) * K_SHIFT | (bits & META ? K_ALT : 0);
}

static Key key_of_letter(char letter, Key held)
{
    /* In the order of the keys from K_UP on, with a dot for each that has no letter. */
    static const char letters[] = "ABCDHF....PQRS";
    const char *found = letter && letter != '.' ? strchr(letters, letter) : NULL;
    return found ? (Key)(K_UP + (found - letters)) | held : NO_KEY;
}

/* The keys that are sent as ESC [ number ~. */
static Key key_of_number(uint32_t number, Key held, Dialect dialect)
{
    static const Key first[] = {NO_KEY,    K_HOME,      K_INSERT, K_DELETE, K_END,
                                K_PAGE_UP, K_PAGE_DOWN, K_HOME,   K_END};
    static const uint8_t functions[] = {11, 12, 13, 14, 15, 17, 18, 19, 20, 21,
                                        23, 24, 25, 26, 28, 29, 31, 32, 33, 34};
    if (number < COUNT_OF(first))
        return number ? first[number] | held : NO_KEY;
    /* The numbers past F12 stand for Shift with an earlier key: the first for F1, or for F3. */
    const Key plain_count = K_F12 - K_F1 + 1,
              first_shifted = dialect == DIALECT_LINUX ? K_F1 : K_F3;
    for (Key i = 0; i < COUNT_OF(functions); i++)
        if (functions[i] == number)
            return held |
                   (i < plain_count ? K_F1 + i : (first_shifted + i - plain_count) | K_SHIFT);
    return NO_KEY;
}

/* As xterm and kitty send keys that have no other sequence. kitty's own have private codes. */
static Key key_of_code(uint32_t code, Key held)
{
    const bool is_surrogate_or_private = code >= 0xD800 && code <= 0xF8FF;
    return is_surrogate_or_private || code > LARGEST_PARAMETER ? NO_KEY
                                                               : key_of_character(code, held);
}

/* The numbers are the button with its flags, the column and the row. Only the left button and
 * the upright wheel mean something. */
static Decoded mouse_report(size_t size, const uint32_t numbers[MOST_PARAMETERS], bool is_release)
{
    enum { BUTTON = 3, SHIFT = 4, MOTION = 32, WHEEL = 64 };
    const uint32_t button = numbers[0] & BUTTON;
    MouseAction action = numbers[0] & MOTION ? MOUSE_DRAG : MOUSE_PRESS;
    if (numbers[0] & WHEEL)
        action = button ? MOUSE_WHEEL_DOWN : MOUSE_WHEEL_UP;
    if (is_release || button > (numbers[0] & WHEEL ? 1U : 0U))
        return (Decoded){.size = size};
    return (Decoded){
        size, K_MOUSE, {action, (int)numbers[2] - 1, (int)numbers[1] - 1, numbers[0] & SHIFT}};
}

/* Returns whether they tell of a key's release, which kitty writes after a colon. */
static bool read_parameters(Slice text, uint32_t numbers[MOST_PARAMETERS])
{
    bool is_release = false, is_detail = false;
    for (size_t at = 0, field = 0; at < text.size && field < MOST_PARAMETERS; at++) {
        const char byte = text.data[at];
        is_release |= field == 1 && slice_has_at(text, at, ":3");
        is_detail = byte == ':' || (is_detail && byte != ';');
        if (is_digit(byte) && !is_detail && numbers[field] <= LARGEST_PARAMETER)
            numbers[field] = numbers[field] * 10 + (uint32_t)(byte - '0');
        field += byte == ';';
    }
    return is_release;
}

static Key key_of_control_sequence(char last, const uint32_t numbers[MOST_PARAMETERS],
                                   Dialect dialect)
{
    enum { OTHER_KEY = 27, PASTE = 200 };
    const Key held = held_keys(numbers[1]);
    if (last == '~' && numbers[0] == PASTE)
        return K_PASTE;
    if (last == 'u' || (last == '~' && numbers[0] == OTHER_KEY))
        return numbers[0] ? key_of_code(numbers[last == 'u' ? 0 : 2], held) : NO_KEY;
    if (last == '~')
        return key_of_number(numbers[0], held, dialect);
    /* rxvt says what is held by the last character. */
    if (strchr("$^@", last))
        return key_of_number(numbers[0], (last == '^' ? 0 : K_SHIFT) | (last == '$' ? 0 : K_CTRL),
                             dialect);
    if (last >= 'a' && last <= 'd')
        return key_of_letter((char)toupper(last), K_SHIFT);
    if (last == 'Z')
        return K_SHIFT | K_TAB;
    return numbers[0] <= 1 ? key_of_letter(last, held) : NO_KEY;
}

/* The Linux console sends F1 to F5 as ESC [ [ and a letter. */
static Decoded decode_console_function(Slice bytes)
{
    enum { SIZE = INTRODUCER_SIZE + 2 };
    if (bytes.size < SIZE)
        return (Decoded){0};
    const char letter = bytes.data[SIZE - 1];
    return (Decoded){.size = SIZE,
                     .key = letter >= 'A' && letter <= 'E' ? (Key)(K_F1 + letter - 'A') : NO_KEY};
}

/* The X10 form: ESC [ M and a byte for each number. */
static Decoded decode_x10_mouse(Slice bytes)
{
    enum { FIRST = INTRODUCER_SIZE + 1, SIZE = FIRST + MOST_PARAMETERS };
    uint32_t numbers[MOST_PARAMETERS];
    if (bytes.size < SIZE)
        return (Decoded){0};
    for (size_t i = 0; i < MOST_PARAMETERS; i++)
        numbers[i] = (uint8_t)(bytes.data[FIRST + i] - ' ');
    return mouse_report(SIZE, numbers, false);
}

static size_t end_of_parameters(Slice bytes, bool is_control)
{
    size_t end = INTRODUCER_SIZE;
    for (; end < bytes.size; end++) {
        const char byte = bytes.data[end];
        const bool is_parameter = byte >= (is_control ? ' ' : '!') && byte < '@';
        /* Against the grammar, rxvt ends a shifted key with a $. */
        if (!is_parameter || (byte == '$' && is_digit(bytes.data[INTRODUCER_SIZE])))
            break;
    }
    return end;
}

/* After ESC O. The keypad is told to send its characters, so only Enter is taken from its other
 * mode. */
static Key key_of_single_shift(char last, const uint32_t numbers[MOST_PARAMETERS])
{
    if (last >= 'a' && last <= 'd')
        return key_of_letter((char)toupper(last), K_CTRL);
    if (last == 'M')
        return K_ENTER;
    return key_of_letter(last, held_keys(numbers[1] ? numbers[1] : numbers[0]));
}

/* After ESC [ or ESC O. A byte that can be in no sequence ends it, and is a key of its own. */
static Decoded decode_sequence(Slice bytes, Dialect dialect)
{
    const bool is_control = bytes.data[1] == '[';
    if (is_control && slice_has_at(bytes, INTRODUCER_SIZE, "["))
        return decode_console_function(bytes);
    if (is_control && slice_has_at(bytes, INTRODUCER_SIZE, "M"))
        return decode_x10_mouse(bytes);
    const size_t end = end_of_parameters(bytes, is_control);
    if (end == bytes.size)
        return (Decoded){0};
    const char first = bytes.data[INTRODUCER_SIZE], last = bytes.data[end];
    if (last < ' ' || last >= DELETE)
        return (Decoded){.size = end};
    uint32_t numbers[MOST_PARAMETERS] = {0};
    Decoded decoded = {.size = end + 1};
    const bool is_release = read_parameters(slice_cut(bytes, INTRODUCER_SIZE, end), numbers);
    if (is_release)
        return decoded;
    if (first == '<')
        return mouse_report(decoded.size, numbers, last != 'M');
    if (!is_control)
        decoded.key = key_of_single_shift(last, numbers);
    else if (end == INTRODUCER_SIZE || is_digit(first))
        decoded.key = key_of_control_sequence(last, numbers, dialect);
    return decoded;
}

/* A terminal's answer that runs up to a terminator, told from Alt and a key by how it goes on. */
static bool starts_string(Slice bytes)
{
    return bytes.size > 2 && bytes.data[2] &&
           ((bytes.data[1] == ']' && is_digit(bytes.data[2])) ||
            (bytes.data[1] == 'P' && strchr("01>!", bytes.data[2])) ||
            slice_has_at(bytes, 1, "_G"));
}

static Decoded decode_string(Slice bytes)
{
    const size_t bell = slice_find_byte(bytes, 2, '\a'),
                 end = slice_find(bytes, 2, slice_of("\033\\"));
    return (Decoded){.size = bell < end ? bell + 1 : (end < bytes.size ? end + 2 : 0)};
}

static Decoded decode_character(Slice bytes, Key held, Patience patience)
{
    const uint8_t lead = (uint8_t)bytes.data[0];
    const Character character = utf8_read(bytes, 0);
    const size_t wanted = lead >= 0xF0 ? 4 : (lead >= 0xE0 ? 3 : 2);
    const bool ends_well = bytes.size == 1 || utf8_is_tail(bytes.data[bytes.size - 1]);
    const bool is_cut_short = lead >= 0xC2 && bytes.size < wanted && ends_well;
    if (is_cut_short && patience == MORE_MAY_COME)
        return (Decoded){0};
    /* What is no UTF-8 comes from a terminal in Latin-1. */
    return (Decoded){.size = character.size,
                     .key = key_of_character(character.valid ? character.code : lead, held)};
}

Decoded decoder_read_key(Slice bytes, Dialect dialect, Patience patience)
{
    assert(bytes.size > 0);
    if (bytes.data[0] != ESCAPE)
        return decode_character(bytes, 0, patience);
    /* rxvt and screen send Alt as an ESC before any key. */
    const bool is_doubled = slice_has_at(bytes, 1, "\033");
    const Slice rest = slice_from(bytes, is_doubled);
    const bool is_sequence = slice_has_at(rest, 1, "[") || slice_has_at(rest, 1, "O");
    if (rest.size == 1 && patience == MORE_MAY_COME)
        return (Decoded){0};
    if (rest.size == 1 || (is_doubled && !is_sequence))
        return (Decoded){.size = 1, .key = K_ESCAPE};
    const bool is_alt = !is_sequence && !starts_string(rest);
    Decoded decoded = is_alt ? decode_character(slice_from(rest, 1), K_ALT, patience)
                             : (is_sequence ? decode_sequence(rest, dialect) : decode_string(rest));
    if (!decoded.size)
        return (Decoded){.size = patience == MORE_MAY_COME ? 0 : bytes.size};
    /* Neither of these is sent with Alt, so the first ESC was the key. */
    if (is_doubled && (decoded.key == K_PASTE || decoded.key == K_MOUSE))
        return (Decoded){.size = 1, .key = K_ESCAPE};
    decoded.key |= is_doubled && decoded.key ? K_ALT : 0;
    decoded.size += is_alt || is_doubled;
    assert(decoded.size <= bytes.size);
    return decoded;
}
