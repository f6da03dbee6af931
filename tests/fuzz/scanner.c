/* Any bytes are read without harm, are written back as they came, and have a lossless tree. */
#include "tests/fuzz/target.h"

#include "model/source/writing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const Slice raw = {(const char *)data, size};
    Source source;
    Buffer room = {0};
    Slice written;
    Error error;
    if (source_load(&source, raw, NULL, &error) && source.format != FORMAT_BINARY) {
        insist(broken_tree(source.text, source.format));
        if (!source.fault.kind)
            insist(source_encode(source.text, source.format, &source.encoding, &room, &written,
                                 &error) &&
                           source_keep_lines(&source, &source.encoding, &room, &written, &error) &&
                           slice_equal(written, raw)
                       ? NULL
                       : "the text is not written as it came");
    }
    buffer_free(&room);
    source_free(&source);
    return 0;
}
