#include "model/encoding/names.h"

#include "model/encoding/converter.h"
#include "model/tree/scan.h"

#include <ctype.h>

/* Of "UTF-16" and "UTF-32", which the byte order follows. */
enum { WIDE_NAME_SIZE = 6 };

Encoding encoding_named(Slice name)
{
    static const char *const aliases[][2] = {
        {"UTF8", "UTF-8"},       {"ISO-10646-UCS-2", "UTF-16"}, {"ISO-10646-UCS-4", "UTF-32"},
        {"X-SJIS", "SHIFT_JIS"}, {"MACROMAN", "MACINTOSH"},     {"LATIN-1", "ISO-8859-1"}};
    Encoding encoding = {0};
    for (size_t i = 0; i < min_size(name.size, sizeof encoding.name - 1); i++) {
        /* iconv takes what follows a slash as an option to convert loosely. */
        encoding.name[i] = (char)(name.data[i] == '/' ? '?' : toupper((unsigned char)name.data[i]));
    }
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (strcmp(encoding.name, aliases[i][0]) == 0)
            memcpy(encoding.name, aliases[i][1], strlen(aliases[i][1]) + 1);
    return encoding;
}

bool encoding_is_utf8(const Encoding *encoding)
{
    return strcmp(encoding->name, "UTF-8") == 0;
}

bool encoding_is_wide(const Encoding *encoding)
{
    return strncmp(encoding->name, "UTF-16", WIDE_NAME_SIZE) == 0 ||
           strncmp(encoding->name, "UTF-32", WIDE_NAME_SIZE) == 0;
}

bool encoding_lacks_byte_order(const Encoding *encoding)
{
    return encoding_is_wide(encoding) && strlen(encoding->name) == WIDE_NAME_SIZE;
}

bool encoding_equal(const Encoding *a, const Encoding *b)
{
    return strcmp(a->name, b->name) == 0;
}

bool encoding_look_up(const Encoding *encoding, bool *is_known, Error *error)
{
    Converter converter;
    Error fault;
    *is_known = true;
    if (encoding_is_utf8(encoding))
        return true;
    *is_known = converter_open(&converter, encoding, &fault);
    return *is_known ? converter_close(&converter, true, error)
                     : allocated(fault.kind != ERROR_MEMORY, error);
}

Slice encoding_declared(Slice text)
{
    Slice name = slice_of("");
    text = slice_from(text, bom_size(text));
    if (scan_is_declaration(text, 0))
        (void)scan_find_attribute(text, "encoding", &name);
    return name;
}

bool encoding_fits_declaration(const Encoding *encoding, Slice declared)
{
    const Encoding named = encoding_named(declared);
    if (!declared.size)
        return encoding_is_utf8(encoding) || encoding_is_wide(encoding);
    if (encoding_lacks_byte_order(&named))
        return strncmp(named.name, encoding->name, WIDE_NAME_SIZE) == 0;
    return encoding_equal(&named, encoding);
}
