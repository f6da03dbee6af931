/* The encoding is found as in appendix F of XML 1.0: the first bytes tell enough of it to read the
 * declaration, which then names it. Other files have only their bytes to go by. One with a NUL near
 * its start is binary, and one that is mostly not UTF-8 is read as Windows-1252. */
#include "model/source/source.h"

#include "model/encoding/decode.h"
#include "model/encoding/names.h"
#include "model/source/file_names.h"
#include "model/xml/check.h"

/* How far a NUL is looked for, as git does. */
enum { SNIFFED_SIZE = 8000 };

/* It stands for every code page of EBCDIC until the declaration is read. */
#define EBCDIC "IBM037"

/* UTF-16 without a byte order mark, or NULL. Such text is mostly ASCII, so every other byte is zero
 * and hardly any of those in between. */
static const char *sniff_unmarked_utf16(Slice raw)
{
    enum { SAMPLE = 256, SMALLEST = 4 };
    const size_t size = min_size(raw.size, SAMPLE);
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += raw.data[i] == '\0';
    const bool has_many_high_zeros = max_size(zeros[0], zeros[1]) * 3 >= size;
    const bool has_few_low_zeros = min_size(zeros[0], zeros[1]) * 16 <= size;
    if (raw.size < SMALLEST || raw.size % 2 || !has_many_high_zeros || !has_few_low_zeros)
        return NULL;
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/* The encoding that the first bytes give away, or NULL. */
static const char *sniff_encoding(Slice raw)
{
    static const struct {
        Slice start;
        const char *name;
    } signs[] = {
        {{"\xFF\xFE\0\0", 4}, "UTF-32LE"}, {{"\0\0\xFE\xFF", 4}, "UTF-32BE"},
        {{"<\0\0\0?", 5}, "UTF-32LE"},     {{"\0\0\0<\0\0\0?", 8}, "UTF-32BE"},
        {{"\xFF\xFE", 2}, "UTF-16LE"},     {{"\xFE\xFF", 2}, "UTF-16BE"},
        {{BYTE_ORDER_MARK, 3}, "UTF-8"},   {{"\x4C\x6F\xA7\x94", 4}, EBCDIC},
    };
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (slice_common_prefix(raw, signs[i].start) == signs[i].start.size)
            return signs[i].name;
    return sniff_unmarked_utf16(raw);
}

bool source_decode_as(Source *source, Slice name, size_t *stray, Error *error)
{
    source->encoding = encoding_named(name);
    source->text = source->raw;
    *stray = NO_OFFSET;
    if (encoding_is_utf8(&source->encoding))
        return true;
    if (!encoding_decode(&source->encoding, source->raw, &source->decoded, stray, error))
        return false;
    source->text = buffer_slice(&source->decoded);
    return true;
}

static bool looks_like_xml(Slice text)
{
    const size_t at = skip_space(text, bom_size(text));
    return at + 1 < text.size && text.data[at] == '<' &&
           (strchr("?!", text.data[at + 1]) || unicode_is_name_start(utf8_read(text, at + 1).code));
}

/* Text that is not UTF-8 is in some code page. Which one does not matter for keeping its bytes. */
static bool is_in_code_page(Slice text)
{
    size_t valid = 0, invalid = 0;
    if (utf8_first_invalid(text) == text.size)
        return false;
    for (size_t at = 0; at < text.size;) {
        const Character character = utf8_read(text, at);
        valid += character.size > 1;
        invalid += !character.valid;
        at += character.size;
    }
    return invalid > valid;
}

/* Decodes anew as the declaration says, or notes as a fault that the bytes contradict it. */
static bool follow_declaration(Source *source, const char *sniffed, size_t stray, Error *error)
{
    const Slice declared = encoding_declared(source->text);
    const Encoding named = encoding_named(declared);
    const size_t at = declared.size ? (size_t)(declared.data - source->text.data) : 0;
    const bool leaves_choice = !sniffed || strcmp(sniffed, EBCDIC) == 0;
    bool is_known = true;
    if (declared.size && !encoding_look_up(&named, &is_known, error))
        return false;
    if (!is_known) {
        error_set_at(&source->fault, at, "the encoding \"%.*s\" is unknown; declare the real one",
                     SLICE_ARGS(declared));
    } else if (declared.size && leaves_choice && !encoding_is_wide(&named)) {
        if (!source_decode_as(source, slice_of(named.name), &stray, error))
            return false;
    } else if (!encoding_fits_declaration(&source->encoding, declared)) {
        error_set_at(&source->fault, at,
                     "the declaration says %s but the bytes are %s; correct the declaration",
                     declared.size ? named.name : "UTF-8", source->encoding.name);
    }
    if (stray != NO_OFFSET && !source->fault.kind)
        error_set_at(&source->fault, stray, "the file should be in %s, but byte 0x%02X is not%s",
                     source->encoding.name, utf8_read(source->text, stray).code & 0xFF,
                     utf8_first_invalid(source->raw) == source->raw.size
                         ? "; the bytes are UTF-8, so declare that"
                         : "; declare the real encoding");
    source->is_misdeclared = source->fault.kind != 0;
    if (source->fault.kind)
        source->format = FORMAT_LINES;
    return true;
}

static bool notice_xml(Source *source, const char *name)
{
    const Slice text = source->text;
    const bool is_plain = source_has_text_name(name);
    source->surely_xml = source_has_sure_xml_name(name) ||
                         (!is_plain && slice_has_at(text, bom_size(text), "<?xml "));
    if (source->surely_xml || (!is_plain && looks_like_xml(text)))
        source->format = FORMAT_XML;
    return source->format == FORMAT_XML;
}

void source_read_converted(Source *source, Slice text, const char *name)
{
    *source = (Source){.raw = text,
                       .text = text,
                       .encoding = encoding_named(slice_of("UTF-8")),
                       .format = FORMAT_TEXT};
    (void)notice_xml(source, name);
}

bool source_read(Source *source, Slice raw, const char *name, Error *error)
{
    *source = (Source){.raw = raw, .format = FORMAT_TEXT};
    const char *sniffed = sniff_encoding(raw);
    size_t stray = NO_OFFSET;
    if (!source_decode_as(source, slice_of(sniffed ? sniffed : "UTF-8"), &stray, error))
        return false;
    const Slice text = source->text;
    if (notice_xml(source, name))
        return follow_declaration(source, sniffed, stray, error);
    if (stray != NO_OFFSET ||
        slice_has_byte(slice_cut(text, 0, min_size(text.size, SNIFFED_SIZE)), '\0')) {
        source->format = FORMAT_BINARY;
        return source_decode_as(source, slice_of("UTF-8"), &stray, error);
    }
    source->is_guessed = !sniffed && is_in_code_page(text);
    return !source->is_guessed || source_decode_as(source, slice_of("WINDOWS-1252"), &stray, error);
}

bool source_read_xml(Source *source, Slice raw, Error *error)
{
    return source_read(source, raw, ".xml", error);
}

void source_reject(Source *source, const Error *fault)
{
    source->format = source->surely_xml ? FORMAT_LINES : FORMAT_TEXT;
    source->fault = *fault;
    source->is_misdeclared |= utf8_first_invalid(source->text) < source->text.size;
}

static const Surroundings *find_any_book(void *context, Slice text)
{
    (void)context;
    (void)text;
    return &SURROUNDINGS_ANY_BOOK;
}

const BookFinder SOURCE_ANY_BOOK = {find_any_book, NULL};

bool source_check_within(Source *source, BookFinder finder, const Surroundings **used, Error *error)
{
    Error fault;
    if (source->format != FORMAT_XML || xml_check(source->text, &fault))
        return true;
    const Surroundings *surroundings = finder.find && fault.kind == ERROR_CONTENT
                                           ? finder.find(finder.context, source->text)
                                           : NULL;
    const bool is_any_book = surroundings == &SURROUNDINGS_ANY_BOOK;
    /* Without a book to say so, what only looks like XML is text. */
    if (surroundings_matter(surroundings) && (source->surely_xml || !is_any_book)) {
        Error fault_within;
        if (xml_check_within(source->text, surroundings, &fault_within)) {
            if (used)
                *used = surroundings;
            return true;
        }
        /* A book that is only supposed is no better judge of where the fault is. */
        if (!is_any_book || fault_within.kind == ERROR_MEMORY)
            fault = fault_within;
    }
    if (fault.kind != ERROR_CONTENT) {
        *error = fault;
        return false;
    }
    xml_blame_missing_dtd(surroundings, &fault);
    source_reject(source, &fault);
    return true;
}

bool source_check(Source *source, Error *error)
{
    return source_check_within(source, (BookFinder){0}, NULL, error);
}

bool source_load(Source *source, Slice raw, const char *name, Error *error)
{
    return source_read(source, raw, name, error) && source_check(source, error);
}

bool source_load_part(Source *source, Slice raw, const char *name, Error *error)
{
    return source_read(source, raw, name, error) &&
           source_check_within(source, SOURCE_ANY_BOOK, NULL, error);
}

void source_free(Source *source)
{
    buffer_free(&source->decoded);
}

bool source_reveal(Source *source, Error *error)
{
    if (!source->encoding.has_stand_ins)
        return true;
    const bool ok = encoding_reveal_in(&source->encoding, &source->decoded, error);
    source->text = buffer_slice(&source->decoded);
    source->encoding.has_stand_ins = false;
    source->encoding.is_irregular = true;
    return ok;
}

const char *source_likely_encoding(Slice raw)
{
    const char *sniffed = sniff_encoding(raw);
    if (sniffed)
        return sniffed;
    return is_in_code_page(raw) ? "windows-1252" : "UTF-8";
}
