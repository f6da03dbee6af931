/* From bytes to text. */
#ifndef PLEACH_ENCODING_DECODE_H
#define PLEACH_ENCODING_DECODE_H

#include "model/encoding/encoding.h"

/* Fills `text` with the UTF-8 form of `raw`, and sets the encoding's flags. `*stray` is the offset
 * in `text` of the first stray byte, or NO_OFFSET. */
bool encoding_decode(Encoding *encoding, Slice raw, Buffer *text, size_t *stray, Error *error);

/* The offset of the first stand-in from `at` on, or text.size. */
size_t encoding_find_stand_in(const Encoding *encoding, Slice text, size_t at);

/* Replaces `out` by the text with its stand-ins as the characters that they spell, and U+FFFD for
 * a stray, the first of which is at `*stray` in `text`. `kept` gains all that stays as it is. Both
 * may be NULL. */
bool encoding_reveal(const Encoding *encoding, Slice text, Buffer *out, Trace *kept, size_t *stray,
                     Error *error);
/* The same in place, for a text that people will read. */
bool encoding_reveal_in(const Encoding *encoding, Buffer *text, Error *error);

#endif
