/* iconv between one encoding and UTF-8, both ways. Private to model/encoding.
 *
 * iconv can succeed and yet change or drop a character, so only converting back tells. */
#ifndef PLEACH_ENCODING_CONVERTER_H
#define PLEACH_ENCODING_CONVERTER_H

#include "model/encoding/encoding.h"

#include <iconv.h>

typedef struct {
    iconv_t decoder, encoder;
    Buffer text, raw; /* the last result of each */
    bool failed;
} Converter;

/* After success, call converter_close, which passes `ok` on unless memory ran out meanwhile. */
bool converter_open(Converter *converter, const Encoding *encoding, Error *error);
bool converter_close(Converter *converter, bool ok, Error *error);

/* Each starts and ends in the initial shift state. False if not all of the input converts, and
 * when memory runs out, which converter_close then reports. */
bool converter_decode(Converter *converter, Slice raw);
bool converter_encode(Converter *converter, Slice text);

/* converter_encode, and whether the result decodes to `text` again. */
bool converter_round_trips(Converter *converter, Slice text);

#endif
