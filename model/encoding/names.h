/* What encodings are called, in declarations and by iconv. */
#ifndef PLEACH_ENCODING_NAMES_H
#define PLEACH_ENCODING_NAMES_H

#include "model/encoding/encoding.h"

Encoding encoding_named(Slice name);
bool encoding_is_utf8(const Encoding *encoding);
/* Whether it is UTF-16 or UTF-32. */
bool encoding_is_wide(const Encoding *encoding);
bool encoding_equal(const Encoding *a, const Encoding *b);
bool encoding_is_known(const Encoding *encoding);

/* The encoding name in the XML declaration that `text` starts with; empty if there is none. */
Slice encoding_declared(Slice text);

/* Whether a declaration that says `declared` is true of bytes in `encoding`. */
bool encoding_fits_declaration(const Encoding *encoding, Slice declared);

#endif
