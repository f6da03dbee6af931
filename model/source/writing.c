#include "model/source/writing.h"

#include "model/encoding/decode.h"
#include "model/encoding/encode.h"
#include "model/encoding/irregular.h"
#include "model/encoding/names.h"
#include "model/source/line_ends.h"
#include "model/source/source.h"
#include "model/tree/scan.h"

bool source_choose_encoding(Slice text, Encoding *encoding, Error *error)
{
    const Slice declared = encoding_declared(text);
    if (encoding_fits_declaration(encoding, declared))
        return true;
    Encoding named = encoding_named(declared.size ? declared : slice_of("UTF-8"));
    bool is_known = false;
    if (!encoding_look_up(&named, &is_known, error))
        return false;
    if (!is_known)
        return FAIL_AT(error, 0, "the encoding \"%.*s\" is unknown", SLICE_ARGS(declared));
    if (encoding_lacks_byte_order(&named))
        memcpy(named.name + strlen(named.name), "LE", sizeof "LE");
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

bool source_encode(Slice text, Format format, Encoding *encoding, Buffer *room, Slice *raw,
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

bool source_keep_lines(const Source *original, const Encoding *encoding, Buffer *room, Slice *raw,
                       Error *error)
{
    if (!original->encoding.is_irregular || !encoding_equal(&original->encoding, encoding))
        return true;
    const bool ok = encoding_keep_lines(encoding, original->raw, room, error);
    *raw = buffer_slice(room);
    return ok;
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
                      line_ends_string(line_ends_of(text)));
        buffer_add(out, slice_from(text, start));
    }
}

bool source_redeclare(Slice raw, Slice name, Buffer *mended, Error *error)
{
    Source source = {.raw = raw, .encoding = encoding_named(name)};
    Buffer text = {0};
    size_t stray = NO_OFFSET;
    bool is_known = false;
    if (!encoding_look_up(&source.encoding, &is_known, error))
        return false;
    if (!is_known)
        return REFUSE(error, "the encoding \"%.*s\" is unknown; iconv -l lists the known ones",
                      SLICE_ARGS(name));
    bool ok = source_decode_as(&source, name, &stray, error) &&
              ((stray == NO_OFFSET && utf8_first_invalid(source.text) == source.text.size) ||
               REFUSE(error, "the bytes are not %s either", source.encoding.name));
    /* After a byte order mark, the declaration leaves the order out. */
    Encoding declared = source.encoding;
    if (encoding_is_wide(&declared) && bom_size(source.text))
        declared.name[strlen("UTF-16")] = '\0';
    if (ok)
        add_redeclared(&text, source.text, declared.name);
    buffer_clear(mended);
    ok = ok && buffer_ok(&text, error) &&
         encoding_encode(&source.encoding, buffer_slice(&text), FORMAT_TEXT, mended, error) &&
         source_keep_lines(&source, &source.encoding, mended, &(Slice){0}, error);
    buffer_free(&text);
    source_free(&source);
    return ok;
}
