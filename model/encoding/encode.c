#include "model/encoding/encode.h"

#include "model/encoding/converter.h"
#include "model/encoding/decode.h"
#include "model/encoding/names.h"
#include "model/support/table.h"
#include "model/tree/scan.h"

typedef enum { UNCHECKED, READ_BACK } Checking;

/* A reader must find the declaration before it knows of any shifts, so that goes out as ASCII.
 * Returns how much of the text is written. */
static size_t write_declaration(Converter *converter, Slice text, Buffer *raw)
{
    const Slice declaration =
        slice_cut(text, 0, encoding_declared(text).size ? scan_declaration(text) : 0);
    if (!declaration.size || !converter_decode(converter, declaration) ||
        !slice_equal(buffer_slice(&converter->text), declaration))
        return 0;
    buffer_add(raw, declaration);
    return declaration.size;
}

/* Returns the offset of the first character that goes wrong, or text.size. */
static size_t write_text(Converter *converter, const Encoding *encoding, Slice text,
                         Checking checking, Buffer *raw)
{
    for (size_t at = write_declaration(converter, text, raw); at < text.size;) {
        const Slice stretch = slice_cut(text, at, encoding_find_stand_in(encoding, text, at));
        if (checking == UNCHECKED && !converter_encode(converter, stretch))
            return at;
        if (checking == READ_BACK && !converter_round_trips(converter, stretch)) {
            const size_t same = slice_common_prefix(stretch, buffer_slice(&converter->text));
            const size_t last = stretch.size ? stretch.size - 1 : 0;
            return utf8_align(text, at + min_size(same, last));
        }
        buffer_add(raw, buffer_slice(&converter->raw));
        at += stretch.size;
        if (at < text.size) {
            buffer_add_byte(raw, (char)(utf8_read(text, at).code - STAND_IN_BASE));
            at += utf8_read(text, at).size;
        }
    }
    return text.size;
}

static bool is_in_reference(Slice text, size_t offset)
{
    while (offset && unicode_is_name_character(utf8_read(text, utf8_align(text, offset - 1)).code))
        offset = utf8_align(text, offset - 1);
    return offset && text.data[offset - 1] == '&';
}

/* Whether a reference may stand at `offset`. `*scanned` carries the progress from call to call. */
static bool allows_reference(Slice text, size_t *scanned, size_t offset)
{
    const Slice before = slice_cut(text, 0, offset);
    for (size_t at; (at = slice_find_byte(before, *scanned, '<')) < offset;) {
        const Markup markup = scan_markup(text, at);
        *scanned = markup.end > offset ? at : markup.end;
        if (markup.end <= offset)
            continue;
        const Slice tag = slice_cut(text, at, markup.end);
        for (Attribute attribute = {0}; markup.tag && scan_next_attribute(tag, &attribute);)
            if (span_holds(attribute.value, offset - at))
                return true;
        return false;
    }
    *scanned = offset;
    return true;
}

static bool refuse_character(const Encoding *encoding, Slice text, size_t at, Error *error)
{
    const Character character = utf8_read(text, at);
    if (!character.valid || encoding_find_stand_in(encoding, text, at) == at)
        return FAIL_AT(error, at, "byte 0x%02X is no character of %s; remove it",
                       character.valid ? character.code & 0xFF : (unsigned char)text.data[at],
                       encoding->name);
    return FAIL_AT(error, at, "%.*s (U+%04X) cannot be written here in %s; remove it or use UTF-8",
                   (int)character.size, text.data + at, character.code, encoding->name);
}

/* Some encodings join a mark with the letter before it, so `pair` includes that letter. `known`
 * keeps the verdicts, since iconv is slow for one character. */
static bool reads_back(Converter *converter, Table *known, Slice pair)
{
    enum { UNTRIED, WRONG, RIGHT };
    size_t *verdict = table_at(known, slice_hash(pair));
    converter->failed |= !verdict;
    if (verdict && *verdict == UNTRIED)
        *verdict = converter_round_trips(converter, pair) ? RIGHT : WRONG;
    return !verdict || *verdict == RIGHT;
}

static bool escape(Converter *converter, const Encoding *encoding, Slice text, Format format,
                   Buffer *out, Error *error)
{
    Table known = {0};
    size_t scanned = 0, copied = 0, previous = 0;
    bool ok = true;
    buffer_clear(out);
    for (size_t at = 0, end = 0; ok && at < text.size && !converter->failed; at = end) {
        const Character character = utf8_read(text, at);
        const bool is_stand_in = encoding->has_stand_ins && character.code >= STAND_IN_BASE;
        end = at + character.size;
        const bool holds =
            is_stand_in || reads_back(converter, &known, slice_cut(text, previous, end));
        previous = holds && !is_stand_in ? at : end;
        if (holds)
            continue;
        /* Only what is new since the last reference is searched for the start of another. */
        const bool can_escape = format == FORMAT_XML && character.valid &&
                                allows_reference(text, &scanned, at) &&
                                !is_in_reference(slice_from(text, copied), at - copied);
        ok = can_escape || refuse_character(encoding, text, at, error);
        buffer_add(out, slice_cut(text, copied, at));
        buffer_printf(out, "&#x%X;", character.code);
        copied = end;
    }
    buffer_add(out, slice_from(text, copied));
    table_free(&known);
    return ok && buffer_ok(out, error);
}

bool encoding_escape(const Encoding *encoding, Slice text, Format format, Buffer *out, Error *error)
{
    Converter converter;
    if (encoding_is_utf8(encoding) || encoding_is_wide(encoding))
        return buffer_assign(out, text, error);
    return converter_open(&converter, encoding, error) &&
           converter_close(&converter, escape(&converter, encoding, text, format, out, error),
                           error);
}

/* An edit may have taken away one of the stand-ins that spell a character together. */
static bool check_no_strays(const Encoding *encoding, Slice text, Error *error)
{
    Buffer revealed = {0};
    size_t stray = NO_OFFSET;
    const bool ok =
        !encoding->has_stand_ins || encoding_reveal(encoding, text, &revealed, NULL, &stray, error);
    buffer_free(&revealed);
    return ok && (stray == NO_OFFSET || refuse_character(encoding, text, stray, error));
}

static bool encode(Converter *converter, const Encoding *encoding, Slice text, Format format,
                   Buffer *raw, Error *error)
{
    const size_t start = raw->size;
    const Checking checking = encoding_is_wide(encoding) ? UNCHECKED : READ_BACK;
    if (write_text(converter, encoding, text, checking, raw) == text.size)
        return true;
    Buffer escaped = {0};
    buffer_resize(raw, start);
    bool ok = escape(converter, encoding, text, format, &escaped, error);
    const size_t wrong =
        ok ? write_text(converter, encoding, buffer_slice(&escaped), READ_BACK, raw) : 0;
    if (ok && wrong < escaped.size) {
        ok = refuse_character(encoding, buffer_slice(&escaped), wrong, error);
        error->offset = min_size(wrong, slice_common_prefix(text, buffer_slice(&escaped)));
    }
    buffer_free(&escaped);
    return ok;
}

bool encoding_encode(const Encoding *encoding, Slice text, Format format, Buffer *raw, Error *error)
{
    Converter converter;
    if (encoding_is_utf8(encoding)) {
        buffer_add(raw, text);
        return buffer_ok(raw, error);
    }
    return (format != FORMAT_XML || check_no_strays(encoding, text, error)) &&
           converter_open(&converter, encoding, error) &&
           converter_close(&converter, encode(&converter, encoding, text, format, raw, error),
                           error) &&
           buffer_ok(raw, error);
}

bool encoding_transcribe(const Encoding *encoding, Slice text, Buffer *raw)
{
    Converter converter;
    Error fault = {0};
    bool ok = converter_open(&converter, encoding, &fault);
    if (ok) {
        ok = write_text(&converter, encoding, text, UNCHECKED, raw) == text.size;
        ok = converter_close(&converter, ok, &fault);
    }
    raw->failed |= fault.kind == ERROR_MEMORY;
    return ok && !raw->failed;
}

bool encoding_try_character(const Encoding *encoding, uint32_t code, bool *holds)
{
    char room[UTF8_LONGEST];
    Converter converter;
    Error fault;
    *holds = encoding_is_utf8(encoding);
    if (*holds || (encoding->has_stand_ins && code >= STAND_IN_BASE))
        return true;
    if (!converter_open(&converter, encoding, &fault))
        return fault.kind != ERROR_MEMORY;
    *holds = converter_round_trips(&converter, utf8_encode(code, room));
    return converter_close(&converter, true, &fault);
}
