/* From text to bytes. All that is written is decoded again and compared; only if it differs are
 * the characters looked at one by one. */
#ifndef PLEACH_ENCODING_ENCODE_H
#define PLEACH_ENCODING_ENCODE_H

#include "model/encoding/encoding.h"

/* Finds whether the character, written by itself, reads back as itself. False if memory runs out.
 */
bool encoding_try_character(const Encoding *encoding, uint32_t code, bool *holds);

/* Replaces `out` by the text with a character reference for each character that would not read
 * back as itself. Outside XML, or where no reference may stand, that is an ERROR_CONTENT. */
bool encoding_escape(const Encoding *encoding, Slice text, Format format, Buffer *out,
                     Error *error);

/* Appends bytes that read back as `text`, escaped where need be. */
bool encoding_encode(const Encoding *encoding, Slice text, Format format, Buffer *raw,
                     Error *error);

/* Appends the bytes of any part of a decoded text, unchecked. False if iconv refuses it, or if
 * `raw` has failed. */
bool encoding_transcribe(const Encoding *encoding, Slice text, Buffer *raw);

#endif
