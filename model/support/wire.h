/* The building blocks of every stored format: unsigned LEB128 numbers and counted bytes. */
#ifndef PLEACH_SUPPORT_WIRE_H
#define PLEACH_SUPPORT_WIRE_H

#include "model/support/buffer.h"

/* Reading past the end, or a malformed number, sets `is_malformed` and yields zeros from then on.
 */
typedef struct {
    Slice rest;
    bool is_malformed;
} WireReader;

void wire_put_number(Buffer *out, uint64_t number);
/* Their number, then the bytes. */
void wire_put_bytes(Buffer *out, Slice bytes);
/* Eight bytes, least significant first. */
void wire_put_fixed(Buffer *out, uint64_t number);

uint64_t wire_number(WireReader *reader);
/* A number that must not be above `limit`. */
size_t wire_size(WireReader *reader, size_t limit);
/* The result points into the reader's input. */
Slice wire_bytes(WireReader *reader);
uint64_t wire_fixed(WireReader *reader);

/* Ends a file with the checksum of all that it holds so far. */
void wire_seal(Buffer *out);
/* A reader of what lies between `magic` and that checksum; it is malformed unless both are right.
 */
WireReader wire_unseal(Slice sealed, const char *magic);

/* Whether everything was read, and read well. */
static inline bool wire_finished(const WireReader *reader)
{
    return !reader->is_malformed && reader->rest.size == 0;
}

#endif
