/* Sequences are read by their grammar and not from terminfo, which lists few of them and is often
 * that of another terminal. So one that is unknown is still taken whole, and nothing of it is
 * typed. */
#include "ui/screen/decoder.h"

#include "model/support/unicode.h"

#include <ctype.h>

enum { ESCAPE = 0x1B, MOST_PARAMETERS = 3, LARGEST_PARAMETER = 0x10FFFF };

static Key key_of_character(uint32_t code, Key held)
{
    if (code == '\r' || code == '\n')
        return K_ENTER | (held & K_ALT);
    if (code == 0x7F || code == '\b')
        return K_BACKSPACE | (held & ~(Key)K_SHIFT ? K_ALT : 0);
    /* The Linux console sends Shift-Tab as Alt-Tab. */
    if (code == '\t')
        return K_TAB | (held == K_ALT ? K_SHIFT : held);
    if (code == ESCAPE)
        return K_ESCAPE;
    if (code < ' ')
        return held | K_CTRL | (code == 0 ? ' ' : (code == 0x1F ? '/' : code + '@'));
    return ((held && code < 0x80) ? (Key)toupper((int)code) : code) | (held & ~(Key)K_SHIFT);
}

/* Meta counts as Alt, and the locks not at all. */
static Key held_keys(uint32_t parameter)
{
    enum { META = 8 | 32 };
    const uint32_t bits = parameter - (parameter > 0);
    return (bits & 7) * K_SHIFT | (bits & META ? K_ALT : 0);
}

static Key key_of_letter(char letter, Key held)
{
    static const char letters[] = "ABCDHF....PQRS";
    const char *found = letter && letter != '.' ? strchr(letters, letter) : NULL;
    return found ? (Key)(K_UP + (found - letters)) | held : NO_KEY;
}

static Key key_of_number(uint32_t number, Key held, Dialect dialect)
{
    static const Key first[] = {NO_KEY,    K_HOME,      K_INSERT, K_DELETE, K_END,
                                K_PAGE_UP, K_PAGE_DOWN, K_HOME,   K_END};
    static const uint8_t functions[] = {11, 12, 13, 14, 15, 17, 18, 19, 20, 21,
                                        23, 24, 25, 26, 28, 29, 31, 32, 33, 34};
    if (number < COUNT_OF(first))
        return number ? first[number] | held : NO_KEY;
    for (Key i = 0; i < COUNT_OF(functions); i++)
        if (functions[i] == number)
            return held | (i < 12 ? K_F1 + i
                                  : (K_F1 + i - (dialect == DIALECT_LINUX ? 12 : 10)) | K_SHIFT);
    return NO_KEY;
}

/* As xterm and kitty send keys that have no other sequence. kitty's own have private codes. */
static Key key_of_code(uint32_t code, Key held)
{
    return code < 0xD800 || (code > 0xF8FF && code <= LARGEST_PARAMETER)
               ? key_of_character(code, held)
               : NO_KEY;
}

static Decoded mouse_report(size_t size, const uint32_t numbers[MOST_PARAMETERS], bool is_release)
{
    enum { SHIFT = 4, MOTION = 32, WHEEL = 64 };
    const uint32_t button = numbers[0] & 3;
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

/* After ESC [ or ESC O. A byte that can be in no sequence ends it, and is a key of its own. */
static Decoded decode_sequence(Slice bytes, Dialect dialect)
{
    const bool is_control = bytes.data[1] == '[';
    uint32_t numbers[MOST_PARAMETERS] = {0};
    if (is_control && slice_has_at(bytes, 2, "["))
        return bytes.size < 4 ? (Decoded){0}
                              : (Decoded){.size = 4,
                                          .key = bytes.data[3] >= 'A' && bytes.data[3] <= 'E'
                                                     ? (Key)(K_F1 + bytes.data[3] - 'A')
                                                     : NO_KEY};
    if (is_control && slice_has_at(bytes, 2, "M")) {
        for (size_t i = 0; i < MOST_PARAMETERS && bytes.size >= 6; i++)
            numbers[i] = (uint8_t)(bytes.data[3 + i] - ' ');
        return bytes.size < 6 ? (Decoded){0} : mouse_report(6, numbers, false);
    }
    size_t end = 2;
    while (end < bytes.size && bytes.data[end] >= ' ' && bytes.data[end] < '@' &&
           (is_control || bytes.data[end] > ' ') &&
           (bytes.data[end] != '$' || !is_digit(bytes.data[2])))
        end++;
    if (end == bytes.size)
        return (Decoded){0};
    const char last = bytes.data[end];
    Decoded decoded = {.size = end + (last >= ' ' && last < 0x7F)};
    const bool is_release = read_parameters(slice_cut(bytes, 2, end), numbers);
    if (decoded.size == end || is_release)
        return decoded;
    if (bytes.data[2] == '<')
        return mouse_report(decoded.size, numbers, last != 'M');
    if (is_control)
        decoded.key = end == 2 || is_digit(bytes.data[2])
                          ? key_of_control_sequence(last, numbers, dialect)
                          : NO_KEY;
    else if (last >= 'a' && last <= 'd')
        decoded.key = key_of_letter((char)toupper(last), K_CTRL);
    else /* The keypad is told to send its characters, so only Enter is taken from its other mode.
          */
        decoded.key = last == 'M'
                          ? K_ENTER
                          : key_of_letter(last, held_keys(numbers[1] ? numbers[1] : numbers[0]));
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
    if (lead >= 0xC2 && bytes.size < wanted &&
        utf8_is_tail(bytes.data[bytes.size - 1]) == (bytes.size > 1) && patience == MORE_MAY_COME)
        return (Decoded){0};
    /* What is no UTF-8 comes from a terminal in Latin-1. */
    return (Decoded){.size = character.size,
                     .key = key_of_character(character.valid ? character.code : lead, held)};
}

Decoded decoder_read_key(Slice bytes, Dialect dialect, Patience patience)
{
    if (bytes.data[0] != ESCAPE)
        return decode_character(bytes, 0, patience);
    const bool is_doubled = slice_has_at(bytes, 1, "\033");
    const Slice rest = slice_from(bytes, is_doubled);
    const bool is_sequence = slice_has_at(rest, 1, "[") || slice_has_at(rest, 1, "O");
    if (rest.size == 1 || (is_doubled && !is_sequence))
        return rest.size == 1 && patience == MORE_MAY_COME ? (Decoded){0}
                                                           : (Decoded){.size = 1, .key = K_ESCAPE};
    const bool is_alt = !is_sequence && !starts_string(rest);
    Decoded decoded = is_alt ? decode_character(slice_from(rest, 1), K_ALT, patience)
                             : (is_sequence ? decode_sequence(rest, dialect) : decode_string(rest));
    if (!decoded.size)
        return (Decoded){.size = patience == MORE_MAY_COME ? 0 : bytes.size};
    /* rxvt and screen send Alt as an ESC before any key. */
    if (is_doubled && (decoded.key == K_PASTE || decoded.key == K_MOUSE))
        return (Decoded){.size = 1, .key = K_ESCAPE};
    decoded.key |= is_doubled && decoded.key ? K_ALT : 0;
    decoded.size += is_alt || is_doubled;
    return decoded;
}
