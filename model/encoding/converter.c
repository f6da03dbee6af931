#include "model/encoding/converter.h"

#include <errno.h>

bool converter_open(Converter *converter, const Encoding *encoding, Error *error)
{
    *converter = (Converter){.decoder = iconv_open("UTF-8", encoding->name)};
    if ((intptr_t)converter->decoder == -1)
        return FAIL_SYSTEM(error, encoding->name, "convert from this encoding");
    converter->encoder = iconv_open(encoding->name, "UTF-8");
    if ((intptr_t)converter->encoder != -1)
        return true;
    error_set_system(error, encoding->name, "convert to this encoding");
    (void)iconv_close(converter->decoder);
    return false;
}

bool converter_close(Converter *converter, bool ok, Error *error)
{
    buffer_free(&converter->text);
    buffer_free(&converter->raw);
    (void)iconv_close(converter->decoder);
    (void)iconv_close(converter->encoder);
    return allocated(!converter->failed, error) && ok;
}

/* Converts as far as it can. With no input, ends a shift state. */
static bool convert(iconv_t descriptor, const Slice *input, Buffer *out)
{
    /* Room is made for a step at a time, and for at least one character with its shifts. */
    enum { STEP = 1 << 20, SLACK = 32 };
    union {
        const char *given;
        char *for_iconv;
    } cursor = {input ? input->data : NULL};
    size_t left = input ? input->size : 0;
    while (buffer_reserve(out, min_size(left, STEP) + SLACK)) {
        char *end = out->data + out->size;
        size_t room = out->capacity - out->size - 1;
        const size_t result =
            iconv(descriptor, input ? &cursor.for_iconv : NULL, &left, &end, &room);
        const bool wants_room = result == (size_t)-1 && errno == E2BIG;
        buffer_resize(out, (size_t)(end - out->data));
        if (!wants_room)
            break;
    }
    return !left;
}

static bool convert_all(Converter *converter, iconv_t descriptor, Slice input, Buffer *out)
{
    (void)iconv(descriptor, NULL, NULL, NULL, NULL);
    buffer_clear(out);
    const bool is_complete = !input.size || convert(descriptor, &input, out);
    if (input.size)
        (void)convert(descriptor, NULL, out);
    converter->failed |= out->failed;
    return is_complete && !out->failed;
}

bool converter_decode(Converter *converter, Slice raw)
{
    return convert_all(converter, converter->decoder, raw, &converter->text);
}

bool converter_encode(Converter *converter, Slice text)
{
    return convert_all(converter, converter->encoder, text, &converter->raw);
}

bool converter_round_trips(Converter *converter, Slice text)
{
    const bool encodes = converter_encode(converter, text);
    return converter_decode(converter, buffer_slice(&converter->raw)) && encodes &&
           slice_equal(buffer_slice(&converter->text), text);
}
