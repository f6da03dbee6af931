#include "model/support/wire.h"

void wire_put_number(Buffer *out, uint64_t number)
{
    unsigned char bytes[10]; /* 64 bits, seven in each */
    size_t size = 0;
    for (; number >= 0x80; number >>= 7)
        bytes[size++] = (unsigned char)(number | 0x80);
    bytes[size++] = (unsigned char)number;
    buffer_add(out, (Slice){(const char *)bytes, size});
}

void wire_put_bytes(Buffer *out, Slice bytes)
{
    wire_put_number(out, bytes.size);
    buffer_add(out, bytes);
}

void wire_put_fixed(Buffer *out, uint64_t number)
{
    unsigned char bytes[8];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (unsigned char)(number >> (8 * i));
    buffer_add(out, (Slice){(const char *)bytes, sizeof bytes});
}

static Slice take(WireReader *reader, size_t size)
{
    if (reader->is_malformed || size > reader->rest.size) {
        reader->is_malformed = true;
        return slice_of("");
    }
    const Slice taken = slice_cut(reader->rest, 0, size);
    reader->rest = slice_from(reader->rest, size);
    return taken;
}

uint64_t wire_number(WireReader *reader)
{
    uint64_t number = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
        const unsigned char byte = (unsigned char)take(reader, 1).data[0];
        number |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return reader->is_malformed ? 0 : number;
    }
    reader->is_malformed = true;
    return 0;
}

size_t wire_size(WireReader *reader, size_t limit)
{
    const uint64_t number = wire_number(reader);
    if (number <= limit)
        return (size_t)number;
    reader->is_malformed = true;
    return 0;
}

Slice wire_bytes(WireReader *reader)
{
    return take(reader, wire_size(reader, reader->rest.size));
}

uint64_t wire_fixed(WireReader *reader)
{
    const Slice bytes = take(reader, 8);
    uint64_t number = 0;
    for (size_t i = 0; i < bytes.size; i++)
        number |= (uint64_t)(unsigned char)bytes.data[i] << (8 * i);
    return number;
}

void wire_seal(Buffer *out)
{
    wire_put_fixed(out, slice_hash(buffer_slice(out)));
}

WireReader wire_unseal(Slice sealed, const char *magic)
{
    const Slice body = slice_cut(sealed, 0, sealed.size - min_size(sealed.size, sizeof(uint64_t)));
    WireReader checksum = {.rest = slice_from(sealed, body.size)};
    if (!slice_has_at(body, 0, magic) || slice_hash(body) != wire_fixed(&checksum))
        return (WireReader){.is_malformed = true};
    return (WireReader){.rest = slice_from(body, strlen(magic))};
}
