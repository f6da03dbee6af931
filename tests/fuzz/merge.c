/* The input is three files with a form feed between them. */
#include "model/encoding/names.h"
#include "model/xml/check.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Slice rest = {(const char *)data, size}, files[3];
    bool are_xml = true;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const size_t end = slice_find_byte(rest, 0, '\f');
        Source source;
        Error error;
        files[i] = slice_cut(rest, 0, end);
        rest = slice_from(rest, min_size(end + 1, rest.size));
        are_xml &= source_load(&source, files[i], "a.xml", &error) && source.format == FORMAT_XML &&
                   encoding_is_utf8(&source.encoding);
        source_free(&source);
    }
    insist(broken_diff(are_xml ? "a.xml" : "a.txt", files[0], files[1]));
    return insist(are_xml ? broken_merge("a.xml", files[0], files[1], files[2]) : NULL);
}
