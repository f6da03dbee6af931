/* From bytes to text.
 *
 * Nearly every file converts back to itself as a whole. The others are read a character at a time,
 * with stand-ins for what does not. That only works where a character's bytes mean the same in any
 * company; if it reads otherwise than the whole did, the whole is right and the file is irregular.
 */
#include "model/encoding/decode.h"

#include "model/encoding/converter.h"
#include "model/encoding/names.h"

/* The most bytes that a character takes in any of the encodings. */
enum { LONGEST_SEQUENCE = 4 };
/* Of every stand-in in UTF-8. */
enum { STAND_IN_SIZE = 4 };
#define STAND_IN_LEAD '\xF4'

/* Wide encodings are read two bytes at a time. */
static size_t unit_size(const Encoding *encoding)
{
    return encoding_is_wide(encoding) ? 2 : 1;
}

/* Decodes the first character of `raw`, and returns its size; 0 if it is a stray. */
static size_t decode_first(Converter *converter, const Encoding *encoding, Slice raw)
{
    const size_t unit = unit_size(encoding);
    for (size_t size = unit; size <= min_size(LONGEST_SEQUENCE, raw.size); size += unit)
        if (converter_decode(converter, slice_cut(raw, 0, size)))
            return size;
    return 0;
}

static size_t stray_size(const Encoding *encoding, Slice raw)
{
    return min_size(unit_size(encoding), raw.size);
}

/* Whether what was decoded last gives `raw` again. */
static bool encodes_back(Converter *converter, Slice raw)
{
    return converter_encode(converter, buffer_slice(&converter->text)) &&
           slice_equal(raw, buffer_slice(&converter->raw));
}

/* Returns whether the characters, strays apart, add up to `whole`, with no shifts between them. */
static bool decode_by_character(Converter *converter, const Encoding *encoding, Slice raw,
                                Slice whole, Buffer *text, size_t *stray)
{
    bool agrees = true;
    while (raw.size && !text->failed && !converter->failed) {
        const size_t found = decode_first(converter, encoding, raw);
        const Slice bytes = slice_cut(raw, 0, found ? found : stray_size(encoding, raw));
        const Slice character = found ? buffer_slice(&converter->text) : slice_of("");
        if (!found)
            *stray = min_size(*stray, text->size);
        agrees =
            agrees && character.size && slice_common_prefix(whole, character) == character.size;
        whole = slice_from(whole, agrees ? character.size : 0);
        if (character.size && utf8_read(character, 0).code < STAND_IN_BASE &&
            encodes_back(converter, bytes)) {
            buffer_add(text, character);
        } else {
            agrees = agrees && !utf8_is_ascii(character); /* which may be markup */
            for (size_t i = 0; i < bytes.size; i++)
                utf8_add(text, STAND_IN_BASE + (unsigned char)bytes.data[i]);
        }
        raw = slice_from(raw, bytes.size);
    }
    return agrees;
}

bool encoding_decode(Encoding *encoding, Slice raw, Buffer *text, size_t *stray, Error *error)
{
    Converter converter;
    Buffer pieces = {0};
    *stray = NO_OFFSET;
    if (!converter_open(&converter, encoding, error))
        return false;
    const bool decodes = converter_decode(&converter, raw),
               is_exact = decodes && encodes_back(&converter, raw);
    buffer_move(text, &converter.text);
    const bool agrees = !is_exact && decode_by_character(&converter, encoding, raw,
                                                         buffer_slice(text), &pieces, stray);
    encoding->has_stand_ins = agrees || !decodes;
    encoding->is_irregular = !is_exact && !encoding->has_stand_ins;
    converter.failed |= pieces.failed;
    if (encoding->has_stand_ins)
        buffer_move(text, &pieces);
    else
        *stray = NO_OFFSET;
    buffer_free(&pieces);
    return converter_close(&converter, true, error);
}

size_t encoding_find_stand_in(const Encoding *encoding, Slice text, size_t at)
{
    if (!encoding->has_stand_ins)
        return text.size;
    while ((at = slice_find_byte(text, at, STAND_IN_LEAD)) < text.size &&
           utf8_read(text, at).code < STAND_IN_BASE)
        at++;
    return at;
}

/* Appends the character that the stand-ins at `at` spell, and returns their end. */
static size_t reveal_one(Converter *converter, const Encoding *encoding, Slice text, size_t at,
                         Buffer *out, size_t *stray)
{
    char bytes[LONGEST_SEQUENCE];
    Slice raw = {bytes, 0};
    for (size_t next = at;
         next < text.size && raw.size < sizeof bytes && utf8_read(text, next).code >= STAND_IN_BASE;
         next += STAND_IN_SIZE)
        bytes[raw.size++] = (char)(utf8_read(text, next).code - STAND_IN_BASE);
    const size_t size = decode_first(converter, encoding, raw);
    if (size) {
        buffer_add(out, buffer_slice(&converter->text));
    } else {
        utf8_add(out, REPLACEMENT_CHARACTER);
        *stray = min_size(*stray, at);
    }
    return at + STAND_IN_SIZE * (size ? size : stray_size(encoding, raw));
}

bool encoding_reveal(const Encoding *encoding, Slice text, Buffer *out, Trace *kept, size_t *stray,
                     Error *error)
{
    Converter converter;
    size_t first_stray = NO_OFFSET;
    if (!converter_open(&converter, encoding, error))
        return false;
    buffer_clear(out);
    for (size_t at = 0; at < text.size && !converter.failed;) {
        const size_t next = encoding_find_stand_in(encoding, text, at);
        converter.failed = kept && !trace_keep(kept, at, out->size, next - at);
        buffer_add(out, slice_cut(text, at, next));
        at = next < text.size ? reveal_one(&converter, encoding, text, next, out, &first_stray)
                              : next;
    }
    if (stray)
        *stray = first_stray;
    return converter_close(&converter, buffer_ok(out, error), error);
}

bool encoding_reveal_in(const Encoding *encoding, Buffer *text, Error *error)
{
    Buffer revealed = {0};
    if (!buffer_ok(text, error))
        return false;
    if (encoding_find_stand_in(encoding, buffer_slice(text), 0) == text->size)
        return true;
    const bool ok = encoding_reveal(encoding, buffer_slice(text), &revealed, NULL, NULL, error);
    if (ok)
        buffer_move(text, &revealed);
    buffer_free(&revealed);
    return ok;
}
