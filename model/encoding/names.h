/* What encodings are called, in declarations and by iconv. */
#ifndef PLEACH_ENCODING_NAMES_H
#define PLEACH_ENCODING_NAMES_H

#include "model/encoding/encoding.h"

/* Under its usual name in capitals, whether or not iconv knows it. */
Encoding encoding_named(Slice name);
bool encoding_is_utf8(const Encoding *encoding);
/* Whether it is UTF-16 or UTF-32. */
bool encoding_is_wide(const Encoding *encoding);
/* Whether it is wide, and its name does not end in LE or BE. */
bool encoding_lacks_byte_order(const Encoding *encoding);
/* By their names alone. */
bool encoding_equal(const Encoding *a, const Encoding *b);

/* Finds whether iconv converts it both ways. Fails only when memory runs out. */
bool encoding_look_up(const Encoding *encoding, bool *is_known, Error *error);

/* The encoding name in the XML declaration that `text` starts with; empty if there is none. */
Slice encoding_declared(Slice text);

/* Whether a declaration that says `declared` is true of bytes in `encoding`. */
bool encoding_fits_declaration(const Encoding *encoding, Slice declared);

#endif
