#include "model/source/source.h"

#include "model/tree/scan.h"

#include "model/encoding/decode.h"
#include "model/encoding/encode.h"
#include "model/encoding/line_ends.h"
#include "model/encoding/names.h"
#include "model/xml/check.h"

#include <ctype.h>

enum { SNIFFED_SIZE = 8000 };

#define SURELY_XML                                                                                 \
    "xml xsl xslt xsd rng sch svg xhtml dita ditamap ditaval dbk docbook tei odd xlf xliff tmx "   \
    "tbx resx resw csproj vbproj fsproj vcxproj nuspec wxs wxi wxl xaml wsdl rdf rss atom opf "    \
    "ncx fo kml gpx mml pom iml fxml bpmn mei musicxml fodt qrc"

const char SOURCE_XML_EXTENSIONS[] = SURELY_XML
    " plist entitlements stringsdict storyboard xib xcscheme xcworkspacedata ui glade config props "
    "targets proj projitems vcproj sqlproj wixproj slnx manifest appxmanifest vsixmanifest ruleset "
    "axml axaml mxml jats nxml osm xul jrxml graphml sdf urdf xacro xmi xpl xspec ttml ssml smil "
    "fods fodp opml";
static const char text_extensions[] = "txt md markdown rst adoc tex csv tsv dtd ent mod php vue";

static bool has_extension(const char *name, const char *extensions)
{
    const char *dot = name ? strrchr(name, '.') : NULL;
    char lower[16];
    if (!dot || strlen(dot) > sizeof lower)
        return false;
    for (size_t i = 0; dot[i]; i++)
        lower[i] = (char)tolower((unsigned char)dot[i + 1]);
    return slice_among(slice_of(lower), extensions);
}

bool source_has_xml_name(const char *name)
{
    return has_extension(name, SOURCE_XML_EXTENSIONS);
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
        {{BYTE_ORDER_MARK, 3}, "UTF-8"},   {{"\x4C\x6F\xA7\x94", 4}, "IBM037"},
    };
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        if (slice_common_prefix(raw, signs[i].start) == signs[i].start.size)
            return signs[i].name;
    /* UTF-16 without a mark: mostly ASCII, so every other byte is zero. */
    const size_t size = min_size(raw.size, 256);
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < size; i++)
        zeros[i % 2] += raw.data[i] == '\0';
    if (raw.size < 4 || raw.size % 2 || max_size(zeros[0], zeros[1]) * 3 < size ||
        min_size(zeros[0], zeros[1]) * 16 > size)
        return NULL;
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

static bool decode_as(Source *source, Slice name, size_t *stray, Error *error)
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

static bool follow_declaration(Source *source, const char *sniffed, size_t stray, Error *error)
{
    const Slice declared = encoding_declared(source->text);
    const Encoding named = encoding_named(declared);
    const size_t at = declared.size ? (size_t)(declared.data - source->text.data) : 0;
    const bool is_open = !sniffed || strcmp(sniffed, "IBM037") == 0;
    if (declared.size && !encoding_is_known(&named)) {
        error_set_at(&source->fault, at, "the encoding \"%.*s\" is unknown; declare the real one",
                     SLICE_ARGS(declared));
    } else if (declared.size && is_open && !encoding_is_wide(&named)) {
        if (!decode_as(source, slice_of(named.name), &stray, error))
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
    const bool is_plain = has_extension(name, text_extensions);
    source->surely_xml = has_extension(name, SURELY_XML) ||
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
    if (!decode_as(source, slice_of(sniffed ? sniffed : "UTF-8"), &stray, error))
        return false;
    const Slice text = source->text;
    if (notice_xml(source, name))
        return follow_declaration(source, sniffed, stray, error);
    if (stray != NO_OFFSET ||
        slice_has_byte(slice_cut(text, 0, min_size(text.size, SNIFFED_SIZE)), '\0')) {
        source->format = FORMAT_BINARY;
        return decode_as(source, slice_of("UTF-8"), &stray, error);
    }
    source->is_guessed = !sniffed && is_in_code_page(text);
    return !source->is_guessed || decode_as(source, slice_of("WINDOWS-1252"), &stray, error);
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
    /* Without a book to say so, what only looks like XML is text. */
    if (surroundings_matter(surroundings) &&
        (source->surely_xml || surroundings != &SURROUNDINGS_ANY_BOOK) &&
        xml_check_within(source->text, surroundings,
                         surroundings == &SURROUNDINGS_ANY_BOOK ? &(Error){0} : &fault)) {
        if (used)
            *used = surroundings;
        return true;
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

bool source_choose_encoding(Slice text, Encoding *encoding, Error *error)
{
    const Slice declared = encoding_declared(text);
    if (encoding_fits_declaration(encoding, declared))
        return true;
    Encoding named = encoding_named(declared.size ? declared : slice_of("UTF-8"));
    if (!encoding_is_known(&named))
        return FAIL_AT(error, 0, "the encoding \"%.*s\" is unknown", SLICE_ARGS(declared));
    if (encoding_is_wide(&named) && strlen(named.name) == 6)
        memcpy(named.name + 6, "LE", 3);
    *encoding = named;
    return true;
}

/* iconv writes more encodings than a reader of XML can recognise. */
static bool check_recognised(Slice raw, const Encoding *encoding, Error *error)
{
    Source source;
    const bool ok = source_read_xml(&source, raw, error) &&
                    ((!source.fault.kind && encoding_equal(&source.encoding, encoding)) ||
                     FAIL_AT(error, 0, "a file in %s would not read back; declare another encoding",
                             encoding->name));
    source_free(&source);
    return ok;
}

/* The author changed the declaration, so the bytes follow it. */
static bool recode(Slice text, const Encoding *from, const Encoding *to, Buffer *room, Error *error)
{
    Buffer revealed = {0};
    size_t stray = NO_OFFSET;
    const bool ok =
        encoding_reveal(from, slice_from(text, bom_size(text)), &revealed, NULL, &stray, error) &&
        (stray == NO_OFFSET ||
         FAIL_AT(error, stray, "this byte is no character of %s; remove it", from->name)) &&
        (!encoding_is_wide(to) ||
         encoding_encode(to, slice_of(BYTE_ORDER_MARK), FORMAT_TEXT, room, error)) &&
        encoding_encode(to, buffer_slice(&revealed), FORMAT_XML, room, error) &&
        check_recognised(buffer_slice(room), to, error);
    buffer_free(&revealed);
    return ok;
}

bool source_spell(Slice text, Format format, Encoding *encoding, Buffer *room, Slice *raw,
                  Error *error)
{
    const Encoding before = *encoding;
    buffer_clear(room);
    *raw = text;
    if (format == FORMAT_XML && !source_choose_encoding(text, encoding, error))
        return false;
    const bool is_recoded = !encoding_equal(&before, encoding);
    if (!is_recoded && encoding_is_utf8(encoding))
        return true;
    const Slice body = slice_from(text, encoding_is_wide(encoding) ? 0 : bom_size(text));
    if (!(is_recoded ? recode(text, &before, encoding, room, error)
                     : encoding_encode(encoding, body, format, room, error)))
        return false;
    *raw = buffer_slice(room);
    return true;
}

bool source_keep_spelling(const Source *original, const Encoding *encoding, Buffer *room,
                          Slice *raw, Error *error)
{
    if (!original->encoding.is_irregular || !encoding_equal(&original->encoding, encoding))
        return true;
    const bool ok = encoding_keep_lines(encoding, original->raw, room, error);
    *raw = buffer_slice(room);
    return ok;
}

bool source_reveal(Source *source, Error *error)
{
    if (!source->encoding.has_raw_bytes)
        return true;
    const bool ok = encoding_reveal_in(&source->encoding, &source->decoded, error);
    source->text = buffer_slice(&source->decoded);
    source->encoding.has_raw_bytes = false;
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

static void add_redeclared(Buffer *out, Slice text, const char *name)
{
    const size_t start = bom_size(text);
    const Slice declared = encoding_declared(text);
    Slice version;
    if (declared.size) {
        const size_t at = (size_t)(declared.data - text.data);
        buffer_add(out, slice_cut(text, 0, at));
        buffer_add_string(out, name);
        buffer_add(out, slice_from(text, at + declared.size));
    } else if (slice_has_at(text, start, "<?xml ") &&
               scan_find_attribute(slice_from(text, start + 1), "version", &version)) {
        const size_t at =
            min_size((size_t)(version.data - text.data) + version.size + 1, text.size);
        buffer_add(out, slice_cut(text, 0, at));
        buffer_printf(out, " encoding=\"%s\"", name);
        buffer_add(out, slice_from(text, at));
    } else {
        buffer_add(out, slice_cut(text, 0, start));
        buffer_printf(out, "<?xml version=\"1.0\" encoding=\"%s\"?>%s", name,
                      source_line_end_string(source_line_ends_of(text)));
        buffer_add(out, slice_from(text, start));
    }
}

bool source_redeclare(Slice raw, Slice name, Buffer *mended, Error *error)
{
    Source source = {.raw = raw, .encoding = encoding_named(name)};
    Buffer text = {0};
    size_t stray = NO_OFFSET;
    if (!encoding_is_known(&source.encoding))
        return REFUSE(error, "the encoding \"%.*s\" is unknown; iconv -l lists the known ones",
                      SLICE_ARGS(name));
    bool ok = decode_as(&source, name, &stray, error) &&
              ((stray == NO_OFFSET && utf8_first_invalid(source.text) == source.text.size) ||
               REFUSE(error, "the bytes are not %s either", source.encoding.name));
    Encoding declared = source.encoding;
    if (encoding_is_wide(&declared) && bom_size(source.text))
        declared.name[strlen("UTF-16")] = '\0';
    if (ok)
        add_redeclared(&text, source.text, declared.name);
    buffer_clear(mended);
    ok =
        ok && buffer_ok(&text, error) &&
        (encoding_is_utf8(&source.encoding) ? buffer_assign(mended, buffer_slice(&text), error)
                                            : encoding_encode(&source.encoding, buffer_slice(&text),
                                                              FORMAT_TEXT, mended, error)) &&
        source_keep_spelling(&source, &source.encoding, mended, &(Slice){0}, error);
    buffer_free(&text);
    source_free(&source);
    return ok;
}

LineEnds source_line_ends_of(Slice text)
{
    if (!slice_has_byte(text, '\r'))
        return slice_has_byte(text, '\n') ? LINE_ENDS_LF : LINE_ENDS_NONE;
    size_t returns = 0, pairs = 0;
    for (size_t at = 0; (at = slice_find_byte(text, at, '\r')) < text.size; at++) {
        returns++;
        pairs += slice_has_at(text, at + 1, "\n");
    }
    const size_t feeds = slice_count_byte(text, '\n');
    if (!feeds)
        return LINE_ENDS_CR;
    return pairs == returns && pairs == feeds ? LINE_ENDS_CRLF : LINE_ENDS_MIXED;
}

const char *source_line_end_string(LineEnds ends)
{
    if (ends == LINE_ENDS_CR)
        return "\r";
    return ends == LINE_ENDS_CRLF ? "\r\n" : "\n";
}
